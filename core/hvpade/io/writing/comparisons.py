"""The comparison of methods in every format."""

from ..._base import __version__
from ...studies import Comparison
from .entries import Record
from .envelope_records import held_record
from .formats import OneTable


class ComparisonExport(OneTable):
    """Its summary for a reader, and each method on each truth for a program."""

    def __init__(self, comparison: Comparison) -> None:
        super().__init__(comparison.summary())
        self.comparison = comparison

    @property
    def _content(self) -> Record:
        found = self.comparison
        methods = {
            method.name: {
                "label": method.label,
                "group": method.group,
                "assumption": method.bounds and method.bounds.assumption,
                "truths": [
                    {
                        "name": truth,
                        "value": found[method.name, truth].true_a_mu,
                        "outside_bounds": found.outside(method.name, truth),
                        **held_record(found[method.name, truth]),
                    }
                    for truth in found.truths
                ],
            }
            for method in found.methods
        }
        names = ("toys", "replicas", "seed", "constraints", "delta_chi2")
        return {
            "hvpade": __version__,
            "kind": "compare",
            "observable": found.observable.name,
            "unit": found.observable.unit,
            **{name: getattr(found, name) for name in names},
            "methods": methods,
            "conclusion": self.table.conclusion,
            "warnings": list(found.warnings),
        }

    def csv(self) -> str:
        return self.comparison.table().csv(self._provenance())
