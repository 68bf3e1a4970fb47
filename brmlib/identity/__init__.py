"""What a model *is*: its snapshot, equality, fingerprint and saved form.

Users write models of their own, as dataclasses or as ordinary classes, so all of this has to be
found out by looking inside them. Nothing outside this package does that.
"""

from .label import short_name
from .model import OUR_CLASSES, Model, Stops, alike, check_defaults, snapshot
from .rule import CERTAIN, has_gap_rule, has_own_step, hop_chances, hop_chances_at
