"""A project outside the checkout links meniscus::app and meniscus::compiled: components_test.py BUILD_FOLDER

With --full it also fetches them from a git URL, which compiles them anew.
"""
import os
import pathlib
import shutil
import subprocess
import sys
import tempfile
import unittest

HERE = pathlib.Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BUILD = pathlib.Path(sys.argv[1]).resolve()
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith(("GIT_", "CXXFLAGS"))}


class Components(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="meniscus components ")
        self.addCleanup(scratch.cleanup)
        self.top = pathlib.Path(scratch.name)

    def call(self, *command, succeeds=True):
        result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8",
                                cwd=self.top, env=ENVIRONMENT, timeout=1800)
        self.assertEqual(result.returncode == 0, succeeds, result.stdout)
        return result.stdout

    def configure(self, *options, succeeds=True):
        return self.call("cmake", "-S", HERE / "project", "-B", "build", f"-DEXAMPLES={ROOT / 'examples'}", *options,
                         succeeds=succeeds)

    def build_and_run(self):
        self.call("cmake", "--build", "build", "--parallel", "2")
        self.assertIn("settled at", self.call("build/drop"))
        case = ROOT / "tests/driver/drop.toml"
        self.assertIn("done: 20 steps", self.call("build/mine", "run", case, "--set", "interface.potential=sextic"))

    def test_from_an_installed_tree_that_has_moved(self):
        self.call("cmake", "--install", BUILD, "--prefix", "prefix")
        prefix = f"-DCMAKE_PREFIX_PATH={(self.top / 'prefix').rename(self.top / 'moved')}"
        self.assertIn("no component gui", self.configure(prefix, "-DMORE=gui", succeeds=False))
        self.configure(prefix, "-DMORE=")
        self.build_and_run()

    @unittest.skipUnless("--full" in sys.argv, "it takes minutes")
    def test_from_a_git_url(self):
        source = self.top / "source"
        for name in "include", "cmake", "docs", "examples":
            shutil.copytree(ROOT / name, source / name)
        shutil.copy(ROOT / "CMakeLists.txt", source)
        git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for words in ["init", "-b", "main"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "All"]:
            self.call(*git, *words)
        self.configure(f"-DURL={source.as_uri()}")
        self.build_and_run()


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
