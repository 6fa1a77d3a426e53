"""The former name of `DutyInstance.score`."""

from flightdesk.solve.duty.instance import DutyInstance

measure = DutyInstance.score
