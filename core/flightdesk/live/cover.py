"""Moved."""

# ruff: noqa
from flightdesk.live.gaps import *

covered = with_gaps_filled
