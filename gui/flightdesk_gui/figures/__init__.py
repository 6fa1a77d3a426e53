"""How good the plan is, and which rules it breaks."""
