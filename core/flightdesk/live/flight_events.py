"""Moved."""

# ruff: noqa
from flightdesk.live.flights import *
from flightdesk.live.news import with_note as note
