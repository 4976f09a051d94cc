"""Two versions of some packages, fetched by name with pip, npm and cargo."""
import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple


def run(*command: str, cwd: Path) -> str:
    return subprocess.run(command, cwd=cwd, check=True, text=True, capture_output=True).stdout


def unpacked(scratch: Path) -> Path:
    shutil.unpack_archive(next(scratch.iterdir()), scratch / "unpacked")
    return next((scratch / "unpacked").iterdir())


def pip(name: str, version: str, scratch: Path) -> Path:
    run(sys.executable, "-m", "pip", "download", "--no-deps", "--no-binary", name, f"{name}=={version}", cwd=scratch)
    return unpacked(scratch)


def npm(name: str, version: str, scratch: Path) -> Path:
    run("npm", "pack", "--silent", f"{name}@{version}", cwd=scratch)
    return unpacked(scratch)


def cargo(name: str, version: str, scratch: Path) -> Path:
    run("cargo", "init", "--name", "scratch", "--vcs", "none", cwd=scratch)
    run("cargo", "add", f"{name}@={version}", "--no-default-features", cwd=scratch)
    packages = json.loads(run("cargo", "metadata", "--format-version", "1", cwd=scratch))["packages"]
    return Path(next(package["manifest_path"] for package in packages if package["name"] == name)).parent


class Corpus(NamedTuple):
    fetch: Callable[[str, str, Path], Path]
    package: str
    versions: tuple[str, str]
    files: str

    def roots(self, cache: Path) -> list[Path]:
        roots = [cache / f"{self.package}-{version}" for version in self.versions]
        for root, version in zip(roots, self.versions):
            if not root.exists():
                with tempfile.TemporaryDirectory() as scratch:
                    partial = shutil.copytree(self.fetch(self.package, version, Path(scratch)), cache / "partial")
                    partial.rename(root)
        return roots

    def newest(self, cache: Path) -> list[Path]:
        return sorted(self.roots(cache)[1].glob(self.files))

    def changed(self, cache: Path, most_bytes: int) -> list[tuple[str, str]]:
        """The two versions of each file that changed, less what is not ASCII, so that bytes are characters."""
        old_root, new_root = self.roots(cache)
        pairs = []
        for new in self.newest(cache):
            old = old_root / new.relative_to(new_root)
            if old.is_file() and new.stat().st_size <= most_bytes:
                texts = [path.read_bytes().decode("ascii", "ignore").replace("\r", "") for path in (old, new)]
                pairs += [(texts[0], texts[1])] * (texts[0].split() != texts[1].split())
        return pairs


CORPORA = {
    "prose": Corpus(pip, "django", ("4.2", "5.0"), "docs/**/*.txt"),
    "Python": Corpus(pip, "django", ("4.2", "5.0"), "django/**/*.py"),
    "JavaScript": Corpus(npm, "webpack", ("5.75.0", "5.90.0"), "lib/**/*.js"),
    "Rust": Corpus(cargo, "tokio", ("1.28.0", "1.35.0"), "src/**/*.rs"),
    "C": Corpus(cargo, "libgit2-sys", ("0.14.2", "0.16.2"), "libgit2/src/**/*.c"),
}
