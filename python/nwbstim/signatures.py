"""How a type of the schema looks in Python, to `help` and in stubs."""

from inspect import Parameter, Signature

from . import _core
from .schema import Field

_ANNOTATIONS = {
    "number": "float | str",
    "count": "int",
    "text": "str",
    "array": "ArrayLike | Sequence[float | str]",
}


def class_name(of_type: _core.ComponentType) -> str:
    return of_type.nwb_type.removesuffix("StimulusComponent") or "Component"


def _keyword(name: str, annotation: str, default: object = Parameter.empty) -> Parameter:
    return Parameter(name, Parameter.KEYWORD_ONLY, annotation=annotation, default=default)


def _field_keyword(field: Field, of_type: _core.ComponentType) -> Parameter:
    annotation = _ANNOTATIONS[field.kind]
    if field.kind == "number" and not of_type.has_waveform:
        annotation += " | Waveform"  # which drives the parameter
    if (default := field.default_value) is not None:
        return _keyword(
            field.name, annotation, (*map(float, default),) if field.kind == "array" else default
        )
    replaced = any(other.replaces == field.name for other in of_type.alternatives)
    if field.may_be_omitted or field.replaces or replaced:
        return _keyword(field.name, annotation + " | None", None)
    return _keyword(field.name, annotation)


def signature_of(of_type: _core.ComponentType) -> Signature:
    """The keywords of a type's class."""
    keywords = [_keyword("start_time", "float | str", 0.0)]
    for field in of_type.fields + of_type.alternatives:
        try:
            keywords.append(_field_keyword(field, of_type))
        except ValueError:  # a lab's parameter such as "lambda" can only be given through **
            continue
    if of_type.holds_components and not of_type.has_recipe:
        keywords.append(_keyword("components", "Waveform | Iterable[Waveform]", ()))
    taken = {keyword.name for keyword in keywords}
    texts = [_keyword(name, "str", "") for name in ("name", "description", "unit", "role")]
    return Signature(keywords + [keyword for keyword in texts if keyword.name not in taken])
