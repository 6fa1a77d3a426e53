"""Moved."""

# ruff: noqa
from flightdesk.live.flights import *
