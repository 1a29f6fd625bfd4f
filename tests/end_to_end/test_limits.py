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


@pytest.mark.memory_cap
@pytest.mark.parametrize(
    "name, write, arguments",
    [
        ("big.csv", lambda path: (path.write_text("t,spo2\n"), os.truncate(path, 3 << 30)), ["align"]),
        ("line.csv", lambda path: path.write_text("t,spo2\n0," + "9" * (3 << 20)), ["align"]),
        ("columns.csv", lambda path: path.write_text("t,spo2" + ",x" * 4100 + "\n0,97" + ",1" * 4100), ["align"]),
        ("cells.csv", lambda path: path.write_text("t,spo2\n" + ("0,97" + "," * 4000 + "\n") * 17000), ["align"]),
        ("days.csv", lambda path: path.write_text("t (s),spo2\n0,97\n9000000,97\n"), ["align"]),
        ("years.txt", write_masimo_years, ["align"]),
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
