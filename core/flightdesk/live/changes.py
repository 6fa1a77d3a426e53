"""Moved."""

# ruff: noqa
from flightdesk.live.flights import *
from flightdesk.live.desks import *

RELIEF_TURN = RELIEF_MINUTES
