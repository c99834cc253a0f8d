"""The `shelf` kind: how many spares to hold when they also fail unnoticed in storage."""

from csis_tui.studies.frame import Study
from csis_tui.studies.shelf.assessment import ASSESS
from csis_tui.studies.shelf.fields import FIELDS, check
from csis_tui.studies.shelf.optimization import OPTIMIZE

STUDY = Study("shelf", FIELDS, (ASSESS, OPTIMIZE), check=check)
