"""How a result shows itself in Jupyter."""


class Displayed:
    def _repr_html_(self) -> str:
        from verify.reports.notebook import to_html

        return to_html(self)
