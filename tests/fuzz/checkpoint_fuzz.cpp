// Whatever its bytes, a checkpoint is either refused with an InputError, or gives a state that can be saved again.
//   clang++ -std=c++20 -O1 -g -fsanitize=fuzzer,address,undefined -Iinclude -I/usr/include/eigen3 -lfmt
//       tests/fuzz/checkpoint_fuzz.cpp
//   ./a.out -max_total_time=60 FOLDER_WITH_SMALL_CHECKPOINTS
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <meniscus/io/checkpoint.hpp>
#include <optional>

namespace {

using namespace meniscus::detail;

template <int Dim>
void try_to_read(std::string_view bytes) {
  std::optional<meniscus::Checkpoint<Dim>> first;
  try {
    first.emplace(decode_checkpoint<Dim>(bytes));
  } catch (const meniscus::InputError&) {
    return;
  }
  const std::string saved = encode_checkpoint(first->state, first->attachments);
  const auto second = decode_checkpoint<Dim>(saved);
  if (encode_checkpoint(second.state, second.attachments) != saved) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  try_to_read<2>(bytes);
  if (size < checkpoint_header_size + 4) return 0;
  // With the checksum made right, so that the search gets past it.
  const std::string sealed =
      seal_checkpoint(std::string(bytes.substr(checkpoint_header_size, size - checkpoint_header_size - 4)));
  try_to_read<2>(sealed);
  try_to_read<3>(sealed);
  return 0;
}
