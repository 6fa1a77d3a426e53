"""Moved."""

# ruff: noqa
from flightdesk.office.views import *
