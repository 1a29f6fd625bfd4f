"""Input past a limit, and the memory that a command takes."""
import os
import resource
import subprocess
import zipfile

import numpy as np
import pytest

from toolkit import capped, command, error, ffmpeg


def write_bomb(path):
    """An .npz whose directory declares a member of 8 GiB."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("t.npy", bytes(1000))
        archive.filelist[0].file_size = 8 << 30


def write_many_frames(path):
    """A header that promises 400 million times, in a file large enough to hold them packed."""
    with zipfile.ZipFile(path, "w") as archive:
        with archive.open("t.npy", "w") as member:
            np.lib.format.write_array_header_1_0(
                member, {"descr": "<f8", "fortran_order": False, "shape": (400_000_000,)}
            )
            member.write(bytes(4 << 20))
        archive.filelist[0].file_size = 3_200_000_128


def write_masimo_years(path):
    path.write_text("".join(f"03/09/{year} 08:30:05 SPO2=097% BPM=061 EXC=000800\n" for year in (70, 24)))


def workbook(rows, texts="", sheets=1):
    """A writer of a workbook with this XML, which packs to very little."""

    def write(path):
        parts = {"worksheet": "sheet", "sharedStrings": "texts"}
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("_rels/.rels", '<Relationship Id="a" Type="officeDocument" Target="b.xml"/>')
            relations = (f'<Relationship Id="{name}" Type="{kind}" Target="{name}"/>' for kind, name in parts.items())
            archive.writestr("_rels/b.xml.rels", "".join(relations))
            archive.writestr("b.xml", '<sheet name="a" r:id="sheet"/>' * sheets)
            archive.writestr("sheet", rows[0] * rows[1])
            archive.writestr("texts", texts)

    return write


def write_edf(path, signals=1, records=1, seconds=1):
    fields = [("SpO2", 16), ("", 88), (0, 8), (100, 8), (0, 8), (100, 8), ("", 80), (1, 8), ("", 32)]
    header = f"{0:<168}09.03.2408.30.05{512:<52}{records:<8}{seconds:<8}{signals:<4}"
    path.write_bytes((header + "".join(f"{value:<{width}}" for value, width in fields)).encode() + b"a\0" * records)


@pytest.mark.native
@pytest.mark.parametrize(
    "name, write, arguments",
    [
        ("big.csv", lambda path: (path.write_text("t,spo2\n"), os.truncate(path, 3 << 30)), ["align"]),
        ("line.csv", lambda path: path.write_text("t,spo2\n0," + "9" * (3 << 20)), ["align"]),
        ("columns.csv", lambda path: path.write_text("t,spo2" + ",x" * 4100 + "\n0,97" + ",1" * 4100), ["align"]),
        ("cells.csv", lambda path: path.write_text("t,spo2\n" + ("0,97" + "," * 4000 + "\n") * 17000), ["align"]),
        ("days.csv", lambda path: path.write_text("t (s),spo2\n0,97\n9000000,97\n"), ["align"]),
        ("years.txt", write_masimo_years, ["align"]),
        ("bomb.xlsx", workbook((" ", 129 << 20)), ["align"]),
        ("sheets.xlsx", workbook(("", 0), sheets=300), ["align"]),
        ("repeats.xlsx", workbook((" ", 1 << 20), sheets=200), ["align"]),
        ("nested.xlsx", workbook(("<row>" + "<c>" * 500000 + "</row>", 1)), ["align"]),
        ("sparse.xlsx", workbook(('<row><c r="FAN1"><v>1</v></c></row>', 100000)), ["align"]),
        ("text.xlsx", workbook(('<row><c t="s"><v>0</v></c></row>', 999), f"<si><t>{'a' * 10**6}</t></si>"), ["align"]),
        ("signals.edf", lambda path: write_edf(path, signals=9999), ["align"]),
        ("records.edf", lambda path: write_edf(path, records=3_000_000, seconds=0.01), ["align"]),
        ("days.edf", lambda path: write_edf(path, records=2, seconds=9999999), ["align"]),
        ("beats.txt", lambda path: path.write_text("800 " * 2_100_000), ["align"]),
        ("beats.csv", lambda path: path.write_text("RR\n" + "300\n" * 2_000_001), ["align"]),
        ("long.csv", lambda path: path.write_text("t,p,v\n" + "".join(f"0,HR {i},60\n" for i in range(65))), ["align"]),
        ("cells.npy", lambda path: np.save(path, np.zeros((3_000_000, 3), np.uint8)), ["align"]),
        ("nested.json", lambda path: path.write_text("[" * 1000000), ["measure"]),
        ("keys.json", lambda path: path.write_text("[" + "".join(f'{{"k{i}":1}},' for i in range(9999))), ["measure"]),
        ("big.toml", lambda path: (path.touch(), os.truncate(path, 3 << 30)), ["align", "log.csv", "--config"]),
        ("frames.npz", write_many_frames, ["measure"]),
        ("long.npz", lambda path: np.savez(path, t=[0, 1e9], rgb=np.ones((2, 3))), ["measure"]),
        ("bomb.npz", write_bomb, ["measure"]),
        ("deep.json", lambda path: path.write_text("[" * 1000000), ["measure", "a.mp4", "--model"]),
        (
            "wide.mkv",
            lambda path: ffmpeg("-f", "lavfi", "-i", "color=s=9000x16:d=0.1", "-c:v", "ffv1", path),
            ["extract"],
        ),
        (
            "long.mkv",
            lambda path: ffmpeg("-f", "lavfi", "-i", "color=s=16x16:r=1/1000:d=50000", "-c:v", "ffv1", path),
            ["extract"],
        ),
    ],
)
def test_input_past_a_limit_is_refused_within_a_memory_cap(tmp_path, name, write, arguments):
    write(tmp_path / name)
    message = error(*arguments, tmp_path / name, **capped(resource.RLIMIT_DATA, 1 << 30))
    assert name in message and "limit" in message


def test_no_idle_blas_threads_take_memory_and_every_core_is_kept(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "log.csv").write_text("time,spo2\n" + "".join(f"{t},97\n" for t in range(50000)))
    with subprocess.Popen(command("align", tmp_path / "log.csv", "-q", "-o", tmp_path / "pipe")) as process:
        with open(tmp_path / "pipe") as pipe:  # The command now waits for its output to be read.
            # Its own thread, and the one that waits for a signal.
            assert len(os.listdir(f"/proc/{process.pid}/task")) == 2
            assert os.sched_getaffinity(process.pid) == os.sched_getaffinity(0)
            pipe.read()
