"""The benchmark's inputs. Each is written once, as DIR/NAME/old and DIR/NAME/new.

Real files are fetched by name and version with npm, pip and cargo; the rest
are generated from a seed.
"""
import json
import random
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

Item = TypeVar("Item")
# A file, or a tree of files by their paths.
Content = bytes | dict[str, bytes]
# Makes the old side and the new one, at a scale.
Workload = Callable[[random.Random, int], Sequence[Content]]


def output_of(*command: str, cwd: str) -> str:
    return subprocess.run(command, cwd=cwd, check=True, text=True, capture_output=True).stdout


def from_npm(package: str, member: str, *versions: str) -> Workload:
    def fetch(version: str) -> bytes:
        with tempfile.TemporaryDirectory() as scratch:
            archive = output_of("npm", "pack", "--silent", f"{package}@{version}", cwd=scratch).strip()
            with tarfile.open(Path(scratch, archive)) as tar:
                file = tar.extractfile(f"package/{member}")
                if file is None:
                    raise OSError(f"{member} is not a file in {archive}")
                return file.read()
    return lambda rng, scale: [fetch(version) for version in versions]


def from_crate(name: str, member: str, *versions: str) -> Workload:
    def fetch(version: str) -> bytes:
        with tempfile.TemporaryDirectory() as scratch:
            output_of("cargo", "init", "--name", "scratch", "--vcs", "none", cwd=scratch)
            output_of("cargo", "add", f"{name}@={version}", "--no-default-features", cwd=scratch)
            packages = json.loads(output_of("cargo", "metadata", "--format-version", "1", cwd=scratch))["packages"]
            manifest = next(package["manifest_path"] for package in packages if package["name"] == name)
            return (Path(manifest).parent / member).read_bytes()
    return lambda rng, scale: [fetch(version) for version in versions]


def from_wheel(name: str, *versions: str) -> Workload:
    def fetch(version: str) -> dict[str, bytes]:
        with tempfile.TemporaryDirectory() as scratch:
            output_of(sys.executable, "-m", "pip", "download", "--no-deps", f"{name}=={version}", cwd=scratch)
            with zipfile.ZipFile(next(Path(scratch).glob("*.whl"))) as wheel:
                return {path: wheel.read(path) for path in wheel.namelist()
                        if ".dist-info/" not in path and not path.endswith("/")}
    return lambda rng, scale: [fetch(version) for version in versions]


def history(rng: random.Random, scale: int) -> list[Content]:
    """A repository of releases of Django and webpack, and the newest 20 MB of its log as git colours it for a pager."""
    def webpack(version: str) -> dict[str, bytes]:
        with tempfile.TemporaryDirectory() as scratch:
            archive = output_of("npm", "pack", "--silent", f"webpack@{version}", cwd=scratch).strip()
            shutil.unpack_archive(Path(scratch, archive), scratch)
            return {str(path.relative_to(scratch)): path.read_bytes() for path in Path(scratch).glob("package/lib/**/*.js")}

    def django(version: str) -> dict[str, bytes]:
        tree = from_wheel("django", version)(rng, scale)[0]
        assert isinstance(tree, dict)
        return {path: data for path, data in tree.items() if path.endswith(".py")}
    releases = zip(["1.11", "2.0", "2.2", "3.0", "3.2", "4.0", "4.2", "5.0"],
                   ["4.0.0", "4.20.0", "4.46.0", "5.0.0", "5.30.0", "5.60.0", "5.75.0", "5.90.0"])
    with tempfile.TemporaryDirectory() as scratch:
        git = ["git", "-c", "user.name=Benchmark", "-c", "user.email=benchmark@example.invalid"]
        output_of(*git, "init", cwd=scratch)
        for python, javascript in releases:
            shutil.rmtree(Path(scratch, "code"), ignore_errors=True)
            write(Path(scratch, "code"), django(python) | webpack(javascript))
            output_of(*git, "add", "--all", cwd=scratch)
            output_of(*git, "commit", "--message", f"Django {python} and webpack {javascript}", cwd=scratch)
        plain, coloured = (subprocess.check_output([*git, "log", "-p", f"--color={when}"], cwd=scratch)
                           for when in ("never", "always"))
        output_of(*git, "repack", "-ad", cwd=scratch)
        repository = {str(path.relative_to(Path(scratch, ".git"))): path.read_bytes()
                      for path in Path(scratch, ".git").rglob("*") if path.is_file()}
    count = plain.count(b"\n", 0, plain.rfind(b"diff --git", 0, 20_000_000))
    return [repository, b"\n".join(coloured.split(b"\n")[:count]) + b"\n"]


def texts(*sides: list[str]) -> list[bytes]:
    return [("\n".join(lines) + "\n").encode() for lines in sides]


def edited(rng: random.Random, items: list[Item], edits: int, fresh: Callable[[], Item]) -> list[Item]:
    """Removes, replaces or adds after each of `edits` random items."""
    places, result = set(rng.sample(range(len(items)), edits)), []
    for place, item in enumerate(items):
        result += rng.choice([[], [fresh()], [item, fresh()]]) if place in places else [item]
    return result


def numbered(count: int) -> list[str]:
    return [f"line {number}" for number in range(count)]


def tiny(rng: random.Random, scale: int) -> list[bytes]:
    old = [f"option_{number} = {rng.randrange(1000)}" for number in range(60)]
    return texts(old, edited(rng, old, 3, lambda: f"extra = {rng.randrange(1000)}"))


def log(rng: random.Random, scale: int) -> list[bytes]:
    def entry(tick: int = 0) -> str:
        clock = f"{tick // 360000 % 24:02}:{tick // 6000 % 60:02}:{tick // 100 % 60:02}.{tick % 100:02}"
        return (f"2024-03-01T{clock}Z INFO request={rng.getrandbits(48):012x} "
                f"path=/items/{rng.randrange(5000)} status=200")
    old = [entry(tick) for tick in range(1_000_000 * scale)]
    return texts(old, edited(rng, old, 200 * scale, entry))


def shuffled(rng: random.Random, scale: int) -> list[bytes]:
    old = [f"{row},user{rng.getrandbits(32):08x},{rng.randrange(10**6)}" for row in range(200_000 * scale)]
    return texts(old, rng.sample(old, len(old)))


def repeats(rng: random.Random, scale: int) -> list[bytes]:
    def reading() -> str:
        return f"level {rng.randrange(40)}"
    old = [reading() for _ in range(200_000 * scale)]
    return texts(old, edited(rng, old, len(old) // 5, reading))


def dna(identity: int) -> Workload:
    def generate(rng: random.Random, scale: int) -> list[bytes]:
        old = rng.choices(b"ACGT", k=1_000_000)
        return [bytes(old), bytes(edited(rng, old, (100 - identity) * 10_000, lambda: rng.choice(b"ACGT")))]
    return generate


def one_line(rng: random.Random, scale: int) -> list[bytes]:
    old = [f'"k{rng.getrandbits(24):x}":{rng.randrange(10**6)},' for _ in range(5_900_000)]
    return texts(["".join(old)], ["".join(edited(rng, old, 5, lambda: '"new":1,'))])


def tiny_files(rng: random.Random, scale: int) -> list[dict[str, bytes]]:
    def tree(changed: bool) -> dict[str, bytes]:
        return {f"{n // 1000}/{n}": f"file {n}\n{changed and n % 10 == 0}\n".encode() for n in range(100_000)}
    return [tree(False), tree(True)]


def moved_files(keep_names: bool) -> Workload:
    """5,000 files that share a licence and their punctuation, each moved and lightly edited."""
    def generate(rng: random.Random, scale: int) -> list[dict[str, bytes]]:
        def statement() -> str:
            return rng.choice(["", "}", *[f"    let v{rng.randrange(999)} = f({rng.getrandbits(32)});"] * 4])
        licence = [f"// Clause {number} of the licence." for number in range(10)]
        old, new = {}, {}
        for number in range(5000 * scale):
            lines = licence + [statement() for _ in range(rng.randrange(40, 200))]
            name = f"file{number}" if keep_names else f"{rng.getrandbits(64):x}"
            old[f"src/{number % 50}/file{number}.rs"], new[f"lib/{number % 70}/{name}.rs"] = texts(
                lines, edited(rng, lines, 3, statement))
        return [old, new]
    return generate


def json_users(as_lines: bool) -> Workload:
    """100 MB a side. The new one has its keys in another order, and 200 edits."""
    def generate(rng: random.Random, scale: int) -> list[bytes]:
        def user() -> dict[str, object]:
            return {"id": rng.getrandbits(40), "name": f"user {rng.getrandbits(32):x}", "active": rng.random() < 0.5,
                    "score": round(rng.uniform(0, 100), 3), "tags": [f"tag{rng.randrange(50)}" for _ in range(3)],
                    "address": {"street": f"{rng.randrange(999)} Long Road", "city": f"City {rng.randrange(5000)}"}}

        def dump(users: list[dict[str, object]], sort_keys: bool) -> bytes:
            values: Sequence[object] = users if as_lines else [{"users": users, "count": len(users)}]
            return "".join(json.dumps(value, sort_keys=sort_keys) + "\n" for value in values).encode()
        old = [user() for _ in range(585_000 * scale)]
        return [dump(old, sort_keys=False), dump(edited(rng, old, 200, user), sort_keys=True)]
    return generate


def shuffled_users(rng: random.Random, scale: int) -> list[bytes]:
    """An array of 50,000 objects. The new one is shuffled, and one field of every tenth object has changed."""
    users = [{"id": number, "name": f"user {rng.getrandbits(32):x}", "score": rng.randrange(100),
              "tags": [f"tag{rng.randrange(50)}" for _ in range(3)]} for number in range(50_000 * scale)]
    changed = [user | {"score": -1} if number % 10 == 0 else user for number, user in enumerate(users)]
    rng.shuffle(changed)
    return [json.dumps(side).encode() for side in (users, changed)]


def manifests(rng: random.Random, scale: int) -> list[bytes]:
    """20 MB of YAML a side, in 45,000 documents. The new side has its keys in another order, and 200 edits."""
    def manifest() -> list[str]:
        name = f"app-{rng.getrandbits(32):x}"
        return ["apiVersion: apps/v1\n", "kind: Deployment\n",
                f"metadata:\n  name: {name}\n  labels: &labels {{app: {name}, tier: 'web'}}\n",
                f"""spec:
  replicas: {rng.randrange(1, 9)}  # scaled by hand
  selector:
    matchLabels: *labels
  template:
    spec:
      containers:
      - name: {name}
        image: "registry.example/{name}:1.{rng.randrange(30)}.0"
        ports:
        - containerPort: {rng.randrange(1024, 9999)}
        args:
        - |
          set -eu
          exec serve --workers {rng.randrange(64)}
"""]
    old = [manifest() for _ in range(45_000 * scale)]
    # The first two members go last. The anchor must stay before its alias.
    new = [members[2:] + members[:2] for members in edited(rng, old, 200, manifest)]
    return ["---\n".join(map("".join, side)).encode() for side in (old, new)]


def measurements(drift: float, wrong: float, spread: float = 100, as_json: bool = False) -> Workload:
    """100,000 rows of three random numbers below `spread`, for a tolerance of 0.01.

    A share of the new rows is `wrong`. In the others, each number is `drift` away from the old one.
    """
    def generate(rng: random.Random, scale: int) -> list[bytes]:
        def fresh() -> list[float]:
            return [round(rng.uniform(0, spread), 6) for _ in range(3)]

        def spell(rows: list[list[float]]) -> list[str]:
            if as_json:
                return [f'{{"x": {x:.6f}, "y": {y:.6f}, "z": {z:.6f}}}' for x, y, z in rows]
            return [f"{x:.6f} {y:.6f} {z:.6f}" for x, y, z in rows]
        old = [fresh() for _ in range(100_000 * scale)]
        new = [fresh() if rng.random() < wrong else [value + rng.choice((-drift, drift)) for value in row] for row in old]
        return texts(spell(old), spell(new))
    return generate


def licensed_files(rng: random.Random, scale: int) -> list[dict[str, bytes]]:
    """1,000 small files that are mostly one licence. Each is renamed and edited, and a tenth are rewritten."""
    def statement() -> str:
        return f"let v{rng.randrange(999)} = f({rng.getrandbits(32)});"
    licence = [f"// Clause {number} of the licence." for number in range(15)]
    old, new = {}, {}
    for number in range(1000 * scale):
        body = [statement() for _ in range(rng.randrange(3, 10))]
        changed = [statement() for _ in body] if number % 10 == 0 else edited(rng, body, 1, statement)
        old[f"src/{number % 50}/file{number}.rs"], new[f"lib/{number % 70}/{rng.getrandbits(64):x}.rs"] = texts(
            licence + body, licence + changed)
    return [old, new]


WORKLOADS: dict[str, Workload] = {
    "tiny": tiny,
    "source": from_npm("jquery", "dist/jquery.js", "3.6.0", "3.7.1"),
    "sqlite": from_crate("libsqlite3-sys", "sqlite3/sqlite3.c", "0.17.3", "0.30.1"),
    "bundle": from_npm("typescript", "lib/typescript.js", "5.0.4", "5.4.5"),
    "rewrite": from_npm("typescript", "lib/typescript.js", "4.9.5", "5.0.4"),
    "log": log,
    "same": lambda rng, scale: log(rng, scale)[:1] * 2,
    "shuffled": shuffled,
    "repeats": repeats,
    "tree": from_wheel("django", "3.2.25", "5.0.14"),
    "history": history,
    "moved-files": moved_files(keep_names=True),
    "renamed-files": moved_files(keep_names=False),
    "licensed-files": licensed_files,
    "numbers": measurements(drift=0.004, wrong=0.05),
    "numbers-close": measurements(drift=0.004, wrong=0.05, spread=1),
    "numbers-edge": measurements(drift=0.01, wrong=0.05),
    "numbers-unrelated": measurements(drift=0, wrong=1),
    "numbers-json": measurements(drift=0.004, wrong=0.05, as_json=True),
    "json": json_users(as_lines=False),
    "json-lines": json_users(as_lines=True),
    "json-shuffled": shuffled_users,
    "yaml": manifests,
    "minified": from_npm("jquery", "dist/jquery.min.js", "3.6.0", "3.7.1"),
    "dna-97": dna(97),
    "dna-60": dna(60),
    "unrelated": lambda rng, scale: [bytes(rng.choices(range(97, 123), k=200_000)) for _ in range(2)],
}

AWKWARD: dict[str, Workload] = {
    "one-value": lambda rng, scale: texts(["x"] * 1_000_000, edited(rng, ["x"] * 1_000_000, 5000, lambda: "y")),
    "periodic": lambda rng, scale: texts(list("abcdefg") * 150_000, list("bcdefga") * 150_000),
    "reversed": lambda rng, scale: texts(numbered(1_000_000), numbered(1_000_000)[::-1]),
    "moved": lambda rng, scale: texts(lines := numbered(1_000_000), lines[300_000:] + lines[:300_000]),
    "lopsided": lambda rng, scale: texts((lines := numbered(10_000_000))[500_000::1_000_000], lines),
    "one-line": one_line,
    "many-hunks": lambda rng, scale: texts(lines := numbered(4_000_000),
                                           [line + " changed" * (n % 8 == 0) for n, line in enumerate(lines)]),
    "tiny-files": tiny_files,
}


def write(path: Path, content: Content) -> None:
    if isinstance(content, dict):
        for name, data in content.items():
            write(path / name, data)
    else:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def get(root: Path, name: str, seed: int, scale: int = 1) -> Path:
    """The folder that holds a workload, which is made if it is not there."""
    folder = root / (name if scale == 1 else f"{name}-x{scale}")
    if not folder.exists():
        partial = folder.with_suffix(".partial")
        shutil.rmtree(partial, ignore_errors=True)
        old, new = (WORKLOADS | AWKWARD)[name](random.Random(seed), scale)
        write(partial / "old", old)
        write(partial / "new", new)
        partial.rename(folder)
    return folder
