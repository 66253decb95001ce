"""What ./run installs, says and calls. It runs with a PATH on which the system's tools are stand-ins."""
import pathlib
import shutil
import subprocess
import tempfile
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]


class Script(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.top = pathlib.Path(scratch.name).resolve()
        self.checkout, self.tools, self.log = self.top / "my checkout", self.top / "bin", self.top / "log"
        self.checkout.mkdir()
        self.tools.mkdir()
        self.log.touch()
        shutil.copy(ROOT / "run", self.checkout)
        for name in "bash", "cat", "dirname", "env", "grep", "nproc", "readlink", "rm":
            (self.tools / name).symlink_to(shutil.which(name))
        self.stand_in("dpkg-query", 'case $4 in libfmt-dev | catch2) exit 1 ;; *) echo installed ;; esac')
        self.stand_in("id", "echo 0")
        for name in "apt-get", "cmake", "ctest":
            self.stand_in(name)

    def stand_in(self, name, body=""):
        path = self.tools / name
        path.write_text(f'#!/bin/sh\nprintf "%s|" "${{0##*/}}" "$@" >> "{self.log}"\necho >> "{self.log}"\n{body}\n')
        path.chmod(0o755)

    def call(self, *words, status=0):
        result = subprocess.run([self.checkout / "run", *words], cwd=self.top, env={"PATH": self.tools},
                                stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", timeout=60)
        self.assertEqual(result.returncode, status, result.stderr)
        return result.stdout + result.stderr

    def test_build_installs_only_what_it_lacks_and_says_so(self):
        self.assertIn("installing libfmt-dev\n", self.call("build"))
        self.assertIn("|--no-install-recommends|libfmt-dev|\n", self.log.read_text())
        self.assertIn(f"cmake|-S|{self.checkout}|-B|{self.checkout}/build|", self.log.read_text())
        self.assertIn("-DMENISCUS_BUILD_TESTS=OFF", self.log.read_text())

    def test_nothing_is_installed_when_all_is_there(self):
        self.stand_in("dpkg-query", "echo installed")
        self.call("test")
        self.assertNotIn("apt-get", self.log.read_text())

    def test_a_user_installs_through_sudo(self):
        self.stand_in("id", "echo 1000")
        self.stand_in("sudo")
        self.call("test")
        self.assertRegex(self.log.read_text(), r"sudo\|.*\|install\|.*\|libfmt-dev\|catch2\|")

    def test_the_packages_are_named_when_they_cannot_be_installed(self):
        self.stand_in("cmake", "exit 1")
        self.stand_in("apt-get", "exit 100")
        self.assertRegex(self.call("build", status=1), r"(?s)apt-get failed.*try again: libfmt-dev\n$")
        self.stand_in("id", "echo 1000")
        self.assertRegex(self.call("build", status=1), r"(?s)not root.*try again: libfmt-dev\n$")
        (self.tools / "apt-get").unlink()
        (self.tools / "dpkg-query").unlink()
        self.assertRegex(self.call("build", status=1),
                         r"(?s)no apt-get.*try again: g\+\+ cmake .*libmuparser-dev .*ffmpeg\n$")

    def test_a_failed_test_fails_the_script(self):
        self.stand_in("ctest", "exit 8")
        self.call("test", "--petsc", "a_test", "b_test", status=8)
        self.assertRegex(self.log.read_text(), r"/build-petsc\|.*-DMENISCUS_PETSC=ON")
        self.assertIn("|--target|a_test|b_test|", self.log.read_text())
        self.assertIn("|^(a_test|b_test)$|", self.log.read_text())

    def test_the_demo_says_where_the_report_is(self):
        (self.checkout / "build").mkdir()
        self.stand_in(self.checkout / "build" / "meniscus-demo")
        self.assertIn(f"{self.checkout}/out/demo/report.html", self.call("demo"))
        self.assertIn(f"|--out|{self.checkout}/out/demo|--overwrite|", self.log.read_text())
        self.assertIn("|--target|meniscus_demo|", self.log.read_text())

    def test_wrong_usage_does_nothing(self):
        for words in [], ["bild"], ["build", "--fast"], ["build", "now"]:
            self.assertIn("usage:", self.call(*words, status=2))
        self.assertEqual(self.log.read_text(), "")


if __name__ == "__main__":
    unittest.main()
