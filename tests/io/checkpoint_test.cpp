
#include <meniscus/io/checkpoint.hpp>
#include <meniscus/mesh/box.hpp>
#include <set>

#include "support/catch.hpp"
#include "support/scratch.hpp"

using namespace meniscus;

namespace {

template <int Dim>
Level<Dim> sample_level(const Mesh<Dim>& mesh, double time) {
  Level<Dim> level(mesh);
  level.time = time;
  const auto linear = [&](double a) { return [=](const Point<Dim>& x) { return time + a * x[0] + x[1] / 8; }; };
  level.velocity = interpolate(level.velocity.space(), [&](const Point<Dim>& x) { return (time + x[1]) * x; });
  level.pressure = interpolate(level.phase.space(), linear(1));
  level.phase = interpolate(level.phase.space(), linear(2));
  level.chemical_potential = interpolate(level.phase.space(), linear(3));
  return level;
}

/// Every number in it is exact in binary, so it is the same on every machine.
template <int Dim>
Checkpoint<Dim> sample_checkpoint(const Mesh<Dim>& mesh) {
  State<Dim> state(mesh);
  static_cast<Level<Dim>&>(state) = sample_level(mesh, 0.75);
  state.step = 3;
  state.past = {sample_level(mesh, 0.5), sample_level(mesh, 0.25)};
  state.notes = {{"control", {0.25, -1}}, {"empty", {}}};
  state.fields.emplace("salt", state.past[0].pressure);
  state.lagged.emplace("flow", state.past[1].phase);
  return {state, {.texts = {{"bytes", std::string("a\0\xFF", 3)}}, .numbers = {{"rows", {4}}}}};
}

Checkpoint<2> first_version_sample() {
  return sample_checkpoint(box_mesh(Box<2>{.max = {1, 2}, .cells = {2, 2}, .axisymmetric = true}));
}

template <int Dim>
void check_same_level(const Level<Dim>& a, const Level<Dim>& b) {
  CHECK(a.time == b.time);
  CHECK((a.velocity.values == b.velocity.values));
  CHECK((a.pressure.values == b.pressure.values));
  CHECK((a.phase.values == b.phase.values));
  CHECK((a.chemical_potential.values == b.chemical_potential.values));
}

template <int Dim>
void check_same_checkpoint(const Checkpoint<Dim>& a, const Checkpoint<Dim>& b) {
  const MeshData<Dim>&ours = a.state.mesh().data(), &theirs = b.state.mesh().data();
  REQUIRE(ours.cells == theirs.cells);
  REQUIRE(ours.vertices.size() == theirs.vertices.size());
  for (std::size_t i = 0; i < ours.vertices.size(); ++i) CHECK(norm(ours.vertices[i] - theirs.vertices[i]) == 0);
  CHECK((ours.boundaries == theirs.boundaries));
  CHECK(ours.periodic == theirs.periodic);
  CHECK(ours.axisymmetric == theirs.axisymmetric);
  CHECK(a.state.step == b.state.step);
  check_same_level<Dim>(a.state, b.state);
  REQUIRE(a.state.past.size() == b.state.past.size());
  for (std::size_t i = 0; i < a.state.past.size(); ++i) check_same_level(a.state.past[i], b.state.past[i]);
  CHECK(a.state.notes == b.state.notes);
  CHECK((a.state.fields.at("salt").values == b.state.fields.at("salt").values));
  CHECK((a.state.lagged.at("flow").values == b.state.lagged.at("flow").values));
  CHECK(a.attachments.texts == b.attachments.texts);
  CHECK(a.attachments.numbers == b.attachments.numbers);
}

std::filesystem::path first_version_file() {
  return std::filesystem::path(__FILE__).parent_path() / "checkpoint_version_1.bin";
}

}  // namespace

TEST_CASE("The checksum is the standard CRC-32") {
  CHECK(detail::crc32("123456789") == 0xCBF43926);
  CHECK(detail::crc32("6789", detail::crc32("12345")) == 0xCBF43926);
}

TEST_CASE("A checkpoint gives back all of a state") {
  const auto saved =
      sample_checkpoint(box_mesh(Box<3>{.max = {1, 0.7, 3}, .cells = {2, 4, 3}, .periodic = {false, true}}));
  const Scratch scratch;
  const auto path = scratch / "checkpoint";
  write_checkpoint(path, saved.state, saved.attachments);
  check_same_checkpoint(read_checkpoint<3>(path), saved);
  CHECK_THROWS_WITH(read_checkpoint<2>(path), Contains(path.string()) && Contains("3 dimensions"));
  std::filesystem::remove(path);
  CHECK_THROWS_AS(read_checkpoint<3>(path), InputError);
}

TEST_CASE("A field is saved in the order in which the cells first name its nodes") {
  const Mesh<3> mesh = box_mesh(Box<3>{.max = {4, 2, 2}, .cells = {4, 2, 2}});
  detail::ByteWriter saved;
  detail::put_field(saved, interpolate(VectorSpace<3, 2>(mesh), [](const Point<3>& x) { return x; }));

  const std::vector<std::pair<int, int>> vtk_order{{0, 0}, {1, 1}, {2, 2}, {3, 3}, {0, 1},
                                                   {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}};
  std::set<std::pair<int, int>> named;
  std::vector<double> expected;
  for (const auto& cell : mesh.cells()) {
    for (const auto& [a, b] : vtk_order) {
      if (!named.insert(std::minmax(cell[a], cell[b])).second) continue;
      for (int i = 0; i < 3; ++i) expected.push_back((mesh.vertices()[cell[a]][i] + mesh.vertices()[cell[b]][i]) / 2);
    }
  }
  CHECK(detail::ByteReader(saved.bytes).next<std::vector<double>>() == expected);
}

TEST_CASE("A checkpoint of the first version stays readable") {
  check_same_checkpoint(read_checkpoint<2>(first_version_file()), first_version_sample());
}

// Hidden. It made the file above, which must never be made again.
TEST_CASE("Write the checkpoint of the first version", "[.write-version-1]") {
  REQUIRE(detail::checkpoint_version == 1);
  const auto sample = first_version_sample();
  write_checkpoint(first_version_file(), sample.state, sample.attachments);
}

TEST_CASE("Every damage to a checkpoint is found") {
  const auto sample = first_version_sample();
  const std::string whole = detail::encode_checkpoint(sample.state, sample.attachments);
  for (std::size_t at = 0; at < whole.size(); at += at < 40 || at + 12 > whole.size() ? 1 : 7) {
    std::string flipped = whole;
    flipped[at] ^= 4;
    REQUIRE_THROWS_WITH(detail::decode_checkpoint<2>(flipped), Contains("damaged"));
    REQUIRE_THROWS_WITH(detail::decode_checkpoint<2>(whole.substr(0, at)), Contains("damaged"));
  }
  CHECK_THROWS_WITH(detail::decode_checkpoint<2>(whole + '\n'), Contains("damaged"));

  detail::ByteWriter later{whole.substr(0, whole.size() - 4)};
  later.bytes[detail::checkpoint_magic.size()] = 3;
  later.put(detail::crc32(later.bytes));
  CHECK_THROWS_WITH(detail::decode_checkpoint<2>(later.bytes), Contains("version 3"));

  detail::ByteWriter greedy;
  greedy.put<std::int32_t>(2);
  for (const std::uint64_t count : {0ULL, 0ULL, 1ULL << 60}) greedy.put(count);
  CHECK_THROWS_WITH(detail::decode_checkpoint<2>(detail::seal_checkpoint(greedy.bytes)), Contains("claims"));
}
