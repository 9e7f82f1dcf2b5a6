"""The output folder of a job that names none. Jobs that lie side by side never share one."""

import re
from contextlib import suppress
from pathlib import Path

from chisui.deliver.folder import DEFAULT_FOLDER, DESIGN_FOLDER
from chisui.job.file import MAX_MEGABYTES, JobFile
from chisui_geometry.files import read_text
from chisui_geometry.message import InputError


def results_folder(file: JobFile) -> Path:
    return _own(file, file.path.parent / DEFAULT_FOLDER, "results.json")


def design_folder(file: JobFile) -> Path:
    return _own(file, file.path.parent / DESIGN_FOLDER, "design.json")


def _own(file: JobFile, usual: Path, record: str) -> Path:
    """The usual folder stays with the job that has it. Any other gets a subfolder of its name."""
    job, source = _inputs_in(usual / record)
    named = Path((file.job.source.file or "").replace("\\", "/"))
    if named.stem != file.source.stem:  # one job serves several drawings
        is_other = source is not None and Path(source).stem != file.source.stem
        if is_other or (file.job.source.file and (file.path.parent / named).is_file()):
            return usual / file.source.stem
    apart = usual / file.path.stem
    if job == file.path.name:
        return usual
    if (apart / record).is_file() or (job is not None and (file.path.parent / job).is_file()):
        return apart
    return usual if file.path.name == "job.toml" or not _has_neighbours(file.path) else apart


def _inputs_in(record: Path) -> tuple[str | None, str | None]:
    """The names of the job and the drawing. They stand first in a record, which may be very long."""
    with suppress(OSError, ValueError), record.open(encoding="utf-8", errors="replace") as stream:
        job, source, *_ = re.findall(r'"file": "(.*)",\n\s*"sha256"', stream.read(1 << 14))
        return job, source
    return None, None


def _has_neighbours(job: Path) -> bool:
    for other in job.parent.glob("*.toml"):
        with suppress(InputError):
            if other.name != job.name and re.search(r"(?m)^\s*structure\s*=", read_text(other, MAX_MEGABYTES)):
                return True
    return False
