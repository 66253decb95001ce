#include <sys/stat.h>

#include <fstream>
#include <iterator>
#include <meniscus/io/vtk_series.hpp>

#include "support/catch.hpp"
#include "support/scratch.hpp"

using namespace meniscus;

namespace {

std::string text_of(const std::filesystem::path& path) {
  std::ifstream file(path);
  return {std::istreambuf_iterator<char>(file), {}};
}

std::string without_indents(const std::string& text) {
  std::string rest;
  for (const char letter : text) {
    if (letter != ' ' || !rest.ends_with('\n')) rest += letter;
  }
  return rest;
}

ino_t inode_of(const std::filesystem::path& path) {
  struct stat status = {};
  ::stat(path.c_str(), &status);
  return status.st_ino;
}

}  // namespace

TEST_CASE("a series is whole after each frame, and writes a bounded number of bytes for each") {
  const Scratch folder;
  const auto path = folder / "series.pvd";
  VtkSeries series(path, {{-1, "earlier.vtu"}});
  std::vector<VtkFrame> frames = series.frames();
  std::size_t rewritten = 0;
  for (int i = 0; i < 400; ++i) {
    const std::string before = text_of(path);
    const ino_t inode = inode_of(path);
    frames.push_back({i / 7.0, fmt::format("a&b/{}.vtu", i * i)});
    series.add(frames.back());
    const std::string after = text_of(path);
    REQUIRE(without_indents(after) == detail::pvd_start(frames) + detail::pvd_end);
    if (inode_of(path) != inode) {
      rewritten += after.size();
      continue;
    }
    REQUIRE(after.size() == before.size());
    const auto first = std::mismatch(after.begin(), after.end(), before.begin()).first - after.begin();
    const auto last = after.rend() - std::mismatch(after.rbegin(), after.rend(), before.rbegin()).first - 1;
    REQUIRE(first / 512 == last / 512);
  }
  CHECK(rewritten < 5 * detail::pvd_start(frames).size());
}

TEST_CASE("a series outlives a refused frame, a long name and the loss of its file") {
  const Scratch folder;
  const auto path = folder / "series.pvd";
  VtkSeries series(path, std::vector<VtkFrame>(50, {0, "earlier.vtu"}));
  const auto add_and_check = [&](const VtkFrame& frame) {
    series.add(frame);
    write_pvd(folder / "plain.pvd", series.frames());
    CHECK(without_indents(text_of(path)) == text_of(folder / "plain.pvd"));
  };
  add_and_check({1, "a.vtu"});
  CHECK_THROWS_WITH(series.add({HUGE_VAL, "b.vtu"}), Contains("finite"));
  add_and_check({2, std::string(600, 'c')});
  std::filesystem::remove(path);
  add_and_check({3, "d.vtu"});
  CHECK(series.frames().size() == 53);
}
