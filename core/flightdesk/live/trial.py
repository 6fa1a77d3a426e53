"""Moved."""

# ruff: noqa
from flightdesk.live.outlook import *

Trial = MoveTester
