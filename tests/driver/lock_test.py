"""A run says so where the lock on its folder may not keep another run out."""
import os
import socket
import subprocess
import sys
import unittest

from command import CommandTest, sets, summary, wait_for

NO_LOCKS = '#include <cerrno>\nextern "C" int flock(int, int) { errno = ENOLCK; return -1; }\n'


class Locks(CommandTest):
    def kill_a_run(self) -> int:
        process = self.start(*sets("time.end=1e4"))
        wait_for((self.out / "summary.json").exists)
        process.kill()
        process.wait()
        return process.pid

    @unittest.skipUnless(sys.platform == "linux", "needs LD_PRELOAD")
    def test_a_file_system_without_locks_is_warned_of(self) -> None:
        library = self.root / "no_locks.so"
        subprocess.run([os.environ.get("CXX", "c++"), "-shared", "-fPIC", "-x", "c++", "-", "-o", library],
                       input=NO_LOCKS, text=True, check=True)
        environment = os.environ | {"LD_PRELOAD": str(library), "ASAN_OPTIONS": "verify_asan_link_order=0"}
        rival = self.kill_a_run()
        for flag in "--overwrite", "--resume":
            said = self.run_case(flag, "--quiet", env=environment)
            self.assertEqual(said.count(f"warning: cannot lock {self.out / '.lock'}: No locks available"), 1)
            self.assertEqual(f"process {rival} on {socket.gethostname()} used" in said, flag == "--overwrite")
            self.assertIn("cannot lock", "".join(summary(self.out)["warnings"]))
            self.assertIn("cannot lock", (self.out / "report.html").read_text(encoding="utf-8"))

    def test_the_lock_proves_a_run_on_this_machine_dead(self) -> None:
        self.kill_a_run()
        self.assertEqual(self.run_case("--overwrite", "--quiet"), "")
        self.assertEqual((self.out / ".lock").read_bytes(), b"")

    def test_a_run_on_another_machine_is_named_once(self) -> None:
        self.run_case("--steps", "1")
        (self.out / ".lock").write_text("4711 node-7\n")
        self.run_case("--resume", *sets("time.step=1"), status=2)
        self.assertIn("process 4711 on node-7 used", self.run_case("--resume", "--quiet"))
        self.assertIn("node-7", summary(self.out)["notes"][0])
        self.assertEqual(self.run_case("--resume", "--quiet"), "")


if __name__ == "__main__":
    unittest.main()
