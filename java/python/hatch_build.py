"""Builds the Java side of the wheel: the jars with Maven, and a runtime with jlink."""

import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# What the jars and JPype use, with the vector kernels' module and every character set.
MODULES = (
    "java.logging,java.management,java.sql,java.xml,jdk.charsets,jdk.incubator.vector,"
    "jdk.management,jdk.unsupported,jdk.zipfs"
)


class JavaHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        home = root / "java/python/target/home"
        maven = ["-B", "-q", "-Dquick", "-Dmaven.test.skip", "-pl", "java/cli,java/python", "-am"]
        subprocess.run([_tool("mvn"), *maven, "package"], cwd=root, check=True)
        shutil.rmtree(home, ignore_errors=True)
        _copy_release(root, home)
        _link_runtime(home / "runtime")

        if version != "editable":
            build_data["force_include"][str(home)] = "incnewton/_java"
        build_data["pure_python"] = False
        build_data["tag"] = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())


def _tool(name: str) -> str:
    java_home = os.environ.get("JAVA_HOME")
    found = (java_home and shutil.which(name, path=Path(java_home, "bin"))) or shutil.which(name)
    if not found:
        raise RuntimeError(f"{name} was not found; building needs Maven and a JDK, 17 or later")
    return found


def _copy_release(root: Path, home: Path) -> None:
    """Lays the files out as the release archive does, so that its launcher serves here too."""
    foreign = "*-natives-*-linux-*" if os.name == "nt" else "*-natives-*-windows-*"
    shutil.copytree(
        root / "java/cli/target/lib", home / "lib", ignore=shutil.ignore_patterns(foreign)
    )
    shutil.copytree(root / "packaging/licenses", home / "licenses")
    shutil.copy(root / "java/cli/target/incnewton.jar", home)
    shutil.copy(root / "java/python/target/incnewton-python.jar", home / "lib")
    (home / "bin").mkdir()
    shutil.copy(root / "incnewton", home / "bin")
    shutil.copy(root / "packaging/incnewton.cmd", home / "bin")


def _link_runtime(runtime: Path) -> None:
    options = ["--no-header-files", "--no-man-pages", "--strip-java-debug-attributes"]
    subprocess.run(
        [_tool("jlink"), "--add-modules", MODULES, *options, "--output", runtime], check=True
    )
    # jlink leaves out the archive of the JDK's own classes, without which Java starts slowly.
    subprocess.run([runtime / "bin/java", "-Xshare:dump"], check=True, stdout=subprocess.DEVNULL)
