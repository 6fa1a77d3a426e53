"""Moved."""

# ruff: noqa
from flightdesk.live.outlook import *

Parameters = AdviceParameters
