"""The kinds of value that the file formats are made of."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, Strict

from solver import limits


class Record(BaseModel):
    """An immutable value that is stored as a JSON object."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def to_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json")

    @classmethod
    def from_json(cls, data: Any) -> Self:
        """Read back what `to_json` gave. Users' files go through `parse_problem` and `parse_solution` instead."""
        return cls.model_validate(data)

    def replace(self, **changes: Any) -> Self:
        """A copy with other values, which are not validated."""
        return self.model_copy(update=changes)


def absent() -> Any:
    """An optional key, left out of the JSON when it has no value."""
    return Field(default=None, exclude_if=lambda value: value is None)


def off(default: Any) -> Any:
    """An optional key, left out of the JSON while it is false, zero or empty. So a problem's hash ignores it."""
    return Field(default=default, exclude_if=lambda value: not value)


def _whole_if_possible(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 2**53 else value


def _storable(text: str) -> str:
    if "\0" in text:
        raise ValueError("must not contain a NUL character")
    return text


def _not_blank(text: str) -> str:
    if not text.strip():
        raise ValueError("must not be empty")
    return text


def _zero_or_countable(price: float) -> float:
    if 0 < price < limits.SMALLEST_PRICE:
        raise ValueError(f"must be 0, or at least {limits.SMALLEST_PRICE:g}")
    return price


Direction = Literal["vertical", "horizontal"]
Flag = Annotated[bool, Strict()]
Name = Annotated[str, Strict(), Field(max_length=limits.NAME_LENGTH), AfterValidator(_storable)]
Id = Annotated[str, Strict(), Field(max_length=limits.ID_LENGTH), AfterValidator(_storable), AfterValidator(_not_blank)]
Whole = Annotated[int, Strict(), BeforeValidator(_whole_if_possible)]
Number = Annotated[float, Strict(), PlainSerializer(_whole_if_possible)]
Amount = Annotated[Number, Field(ge=0, le=limits.LARGEST_NUMBER)]
Price = Annotated[Amount, AfterValidator(_zero_or_countable)]
Coordinate = Annotated[Number, Field(ge=-limits.LARGEST_NUMBER, le=limits.LARGEST_NUMBER)]
