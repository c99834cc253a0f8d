"""The `standby` kind: whether a system and its spares last the mission."""

from csis_tui.studies.frame import Study
from csis_tui.studies.standby.catalogue import CATALOGUE
from csis_tui.studies.standby.fields import FIELDS, check, named_fields
from csis_tui.studies.standby.survival import SURVIVAL

STUDY = Study(
    "standby", FIELDS, (SURVIVAL,), templates=CATALOGUE, more_fields=named_fields, check=check
)
