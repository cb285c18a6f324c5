"""Names that are not UTF-8, as unpacking a Japanese archive leaves them."""

import os
import shutil
from pathlib import Path

from study.base.file_names import readable
from study.motions.bundled_waves import bundled_wave
from tests.support import ONE_DESIGN, SMALL_STUDY


def shift_jis(name):
    return os.fsdecode(name.encode("cp932"))


def test_a_name_in_no_known_encoding_is_still_text():
    assert readable(os.fsdecode(b"\xe6\xa9\x8b/\x01\xff.toml")) == "橋/\x01%FF.toml"


def test_a_study_its_folder_records_database_and_outputs(cli, database):
    folder = Path(shift_jis("設計書"))
    (folder / shift_jis("地震波")).mkdir(parents=True)
    wave, file = shift_jis("地震波/神戸の記録.csv"), folder / shift_jis("高架橋.toml")
    shutil.copy(bundled_wave("type2-ground2-1"), folder / wave)
    text = SMALL_STUDY.replace('name = "small"', "").replace("type2-ground2-1", "地震波/神戸の記録.csv")
    file.write_bytes(text.encode("cp932"))
    db = ("--db", database if "://" in database else folder / shift_jis("結果.db"))
    assert cli("analyze", file, *ONE_DESIGN, *db, "--json").json["name"] == "高架橋"
    again = cli(
        "analyze", file, *ONE_DESIGN, "--set", f"motions.records=[{{file='{wave}', end=9}}]", *db, "--json"
    )
    assert again.json["analyses"] == {"computed": 0, "reused": 1}
    assert cli("list", *db, "--json").json[0]["study_file"] == "設計書/高架橋.toml"
    assert cli("resume", 1, *db).status == 0
    for verb, suffix in [("report", "html"), ("export", "xlsx"), ("export", "csv")]:
        out = folder / shift_jis(f"報告.{suffix}")
        assert cli(verb, 1, "--out", out, *db).status == 0 and out.stat().st_size
