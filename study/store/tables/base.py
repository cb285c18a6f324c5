"""The base class and column types of every table. A table that changes needs a migration."""

from dataclasses import dataclass
from datetime import datetime
from types import NoneType
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, get_args, get_origin

from sqlalchemy import (
    Boolean,
    Column,
    DateTime,
    Double,
    ForeignKey,
    Integer,
    LargeBinary,
    MetaData,
    String,
    Table,
    Text,
)

from study.store.keys import KEY_LENGTH

if TYPE_CHECKING:  # a type checker reads a query's types from the ORM's annotation
    from sqlalchemy.orm import Mapped as Mapped
else:
    Mapped = Column

# Byte order makes PostgreSQL compare keys faster, and sort them as SQLite does.
KEY = String(KEY_LENGTH).with_variant(String(KEY_LENGTH, collation="C"), "postgresql")
_TYPES = {
    str: Text,
    int: Integer,
    float: Double,
    bool: Boolean,
    bytes: LargeBinary,
    datetime: DateTime,
}  # UTC


@dataclass(frozen=True)
class Declared:
    """What a column's Python type leaves unsaid."""

    sql_type: Any = None
    primary: bool = False
    counts_up: bool = False
    unique: bool = False
    target: str | None = None


Key = Annotated[str, Declared(KEY, primary=True)]
Position = Annotated[int, Declared(primary=True)]
Name = Annotated[str, Declared(primary=True)]


def declared(sql_type: Any = None, **facts: Any) -> Any:
    return Declared(sql_type, **facts)


def refers_to(table: str, *, primary: bool = False) -> Any:
    return Declared(KEY, primary, target=f"{table}.key")


def _column(name: str, annotation: Any, facts: Declared) -> Column:
    [kind] = get_args(annotation)
    if get_origin(kind) is Annotated:
        kind, facts = get_args(kind)
    kinds = get_args(kind) or (kind,)
    return Column(
        name,
        facts.sql_type or _TYPES[kinds[0]],
        *([ForeignKey(facts.target)] if facts.target else []),
        primary_key=facts.primary,
        autoincrement=facts.counts_up,
        unique=facts.unique,
        nullable=NoneType in kinds,
    )


class Base:
    """A subclass stands for its table in a query, and its attributes are the columns.

    SQLAlchemy's ORM declares tables the same way, but loading it is a fifth of every process' start-up.
    """

    metadata: ClassVar[MetaData] = MetaData()
    __tablename__: ClassVar[str]
    __table__: ClassVar[Table]

    def __init_subclass__(cls) -> None:
        columns = [_column(n, kind, getattr(cls, n, Declared())) for n, kind in cls.__annotations__.items()]
        cls.__table__ = Table(cls.__tablename__, cls.metadata, *columns)
        for column in columns:
            setattr(cls, column.name, column)

    @classmethod
    def __clause_element__(cls) -> Table:
        return cls.__table__
