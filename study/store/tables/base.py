"""The base class and column types of every table. A table that changes needs a migration."""

from datetime import datetime
from typing import Annotated, Any, ClassVar

from sqlalchemy import DateTime, Double, ForeignKey, LargeBinary, String, Text
from sqlalchemy.orm import DeclarativeBase, mapped_column

from study.store.keys import KEY_LENGTH

# Byte order makes PostgreSQL compare keys faster, and sort them as SQLite does.
KEY = String(KEY_LENGTH).with_variant(String(KEY_LENGTH, collation="C"), "postgresql")
Key = Annotated[str, mapped_column(KEY, primary_key=True)]
Primary = mapped_column(primary_key=True, autoincrement=False)
Position = Annotated[int, Primary]
Name = Annotated[str, Primary]


class Base(DeclarativeBase):
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        str: Text,
        float: Double,
        bytes: LargeBinary,
        datetime: DateTime,  # UTC
    }


def refers_to(table: str, *, primary: bool = False) -> Any:
    return mapped_column(KEY, ForeignKey(f"{table}.key"), primary_key=primary)
