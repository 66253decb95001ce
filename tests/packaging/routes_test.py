"""A program outside the checkout builds and runs by each route to the library.

Each route takes one of GCC and Clang. With --full, each takes both.
"""
import itertools
import json
import os
import pathlib
import platform
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import unittest

HERE = pathlib.Path(__file__).resolve().parent
ROOT = HERE.parents[1]
VERSION = re.search(r"\d+\.\d+\.\d+", (ROOT / "include/meniscus/core/version.hpp").read_text(encoding="utf-8"))[0]
FULL = "--full" in sys.argv

LIBRARY_ONLY = ["-DMENISCUS_BUILD_DRIVER=OFF", "-DMENISCUS_BUILD_TESTS=OFF"]
HIDDEN = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("Catch2", "CLI11", "tomlplusplus", "nlohmann_json")]
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith(("GIT_", "CXXFLAGS"))}


def call(*command, succeeds=True, **variables):
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8",
                            env=ENVIRONMENT | variables, timeout=900)
    assert (result.returncode == 0) == succeeds, f"{shlex.join(map(str, command))}\n{result.stdout}"
    return result.stdout


class Routes(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        """Installs and packs a copy of the project. Then it moves all of that, so that no path can have been kept."""
        scratch = tempfile.TemporaryDirectory(prefix="meniscus routes ")
        cls.addClassCleanup(scratch.cleanup)
        cls.top = pathlib.Path(scratch.name)
        cls.program = shutil.copytree(HERE / "program", cls.top / "program")
        source, build = cls.top / "original", cls.top / "build"
        for name in "include", "cmake", "docs", "examples", "tests", "benchmarks":
            shutil.copytree(ROOT / name, source / name)
        for name in "CMakeLists.txt", "LICENSE":
            shutil.copy(ROOT / name, source)
        call("cmake", "-S", source, "-B", build, *LIBRARY_ONLY, *HIDDEN)
        call("cmake", "--install", build, "--prefix", cls.top / "prefix")
        call("cpack", "--config", build / "CPackConfig.cmake", "-B", cls.top / "packages")
        shutil.rmtree(build)
        cls.source, cls.prefix = source.rename(cls.top / "source"), (cls.top / "prefix").rename(cls.top / "moved")

    def for_compilers(self, usual, route):
        for compiler in ("g++", "clang++") if FULL else (usual,):
            with self.subTest(compiler):
                route(compiler, pathlib.Path(tempfile.mkdtemp(dir=self.top)))

    def check_with_cmake(self, usual, *options):
        def route(compiler, build):
            call("cmake", "-S", self.program, "-B", build, "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", *HIDDEN, *options,
                 CXX=compiler)
            commands = [entry["command"] for entry in json.loads((build / "compile_commands.json").read_text())]
            self.assertEqual(len(commands), 2, "nothing of ours may be built")
            self.assertNotRegex(commands[0], r" -(march|mcpu|O\d|DNDEBUG)")
            call("cmake", "--build", build)
            self.assertEqual(call(build / "program").split(), [VERSION, "2" if "-fopenmp" in commands[0] else "1"])
            if compiler == "g++":
                self.assertIn("-fopenmp", commands[0])

        self.for_compilers(usual, route)

    def test_find_package_after_install(self):
        self.check_with_cmake("g++", "-DROUTE=find_package", f"-DVERSION={VERSION}",
                              f"-DCMAKE_PREFIX_PATH={self.prefix}")

    def test_find_package_from_cpack(self):
        archive, = (self.top / "packages").glob(f"meniscus-{VERSION}-*.tar.gz")
        shutil.unpack_archive(archive, self.top / "unpacked")
        prefix, = (self.top / "unpacked").iterdir()
        self.check_with_cmake("clang++", "-DROUTE=find_package", f"-DCMAKE_PREFIX_PATH={prefix}")

    def test_fetch_content(self):
        git = ["git", "-C", self.source, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for words in ["init", "-b", "main"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "All"]:
            call(*git, *words)
        self.check_with_cmake("clang++", "-DROUTE=FetchContent", f"-DLOCATION={self.source.as_uri()}")

    def test_add_subdirectory(self):
        self.check_with_cmake("g++", "-DROUTE=add_subdirectory", f"-DLOCATION={self.source}")

    def test_pkg_config(self):
        def ask(question):
            folder = self.prefix / "share" / "pkgconfig"
            return shlex.split(call("pkg-config", question, "meniscus", PKG_CONFIG_PATH=folder))

        def route(compiler, build):
            call(compiler, "-Wall", "-Wextra", "-Werror", *ask("--cflags"), *self.program.glob("*.cpp"), *ask("--libs"),
                 "-o", build / "program")
            self.assertEqual(call(build / "program").split(), [VERSION, "1"])

        self.assertEqual(ask("--modversion"), [VERSION])
        self.for_compilers("clang++", route)

    @unittest.skipUnless(platform.machine() == "x86_64", "only there does -march change the width of a vector")
    def test_files_for_different_vector_widths_do_not_link(self):
        def route(compiler, build):
            def compiled(name, text, march):
                (build / f"{name}.cpp").write_text(f"#include <meniscus/core/pack.hpp>\n{text}\n")
                call(compiler, "-std=c++20", f"-march={march}", f"-I{self.prefix / 'include'}", "-c",
                     build / f"{name}.cpp", "-o", build / f"{name}-{march}.o")
                return build / f"{name}-{march}.o"

            widths = {"x86-64": 128, "sandybridge": 256, "haswell": 256, "skylake-avx512": 512}
            mains = {march: compiled("main", "int main() {}", march) for march in widths}
            others = {march: compiled("other", "", march) for march in widths}
            for first, second in itertools.product(widths, widths):
                fit = widths[first] == widths[second]
                output = call(compiler, mains[first], others[second], "-o", build / "program", succeeds=fit)
                self.assertEqual("meniscus_needs_the_same_march" in output, not fit)

        self.for_compilers("g++", route)

    def test_a_missing_dependency_names_its_cure(self):
        for package, cure in ("Catch2", "-DMENISCUS_BUILD_TESTS=OFF"), ("CLI11", "-DMENISCUS_BUILD_DRIVER=OFF"):
            output = call("cmake", "-S", self.source, "-B", self.top / "lacking",
                          f"-DCMAKE_DISABLE_FIND_PACKAGE_{package}=ON", succeeds=False)
            self.assertIn(f"cannot find {package}", output)
            self.assertIn(cure, output)


if __name__ == "__main__":
    unittest.main(argv=[word for word in sys.argv if word != "--full"])
