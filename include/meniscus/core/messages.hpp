/// @file
/// Lists that travel between the processes of the current CommunicatorScope. All of them must make each call. Without a
/// communicator there is one process, and nothing travels.
#pragma once

#include <meniscus/core/communicator.hpp>
#include <numeric>
#include <string>
#include <vector>

namespace meniscus::detail {

inline int rank_in_scope() {
  return CommunicatorScope::current() != nullptr ? CommunicatorScope::current()->rank() : 0;
}
inline int ranks_in_scope() {
  return CommunicatorScope::current() != nullptr ? CommunicatorScope::current()->size() : 1;
}

/// Where the even share of a process begins, among `count` items.
inline long share_start(long count, int rank) { return count * rank / ranks_in_scope(); }

/// A list for each process.
template <class Item>
struct Parcels : std::vector<std::vector<Item>> {
  Parcels() : std::vector<std::vector<Item>>(ranks_in_scope()) {}

  /// All of them, in the order of the ranks.
  [[nodiscard]] std::vector<Item> joined() && {
    std::vector<Item> all = std::move(this->front());
    for (std::size_t rank = 1; rank < this->size(); ++rank) {
      const std::vector<Item> next = std::move((*this)[rank]);
      all.insert(all.end(), next.begin(), next.end());
    }
    return all;
  }
};

template <class Item>
std::string_view bytes_of(const std::vector<Item>& items) {
  static_assert(std::is_trivially_copyable_v<Item>);
  return {reinterpret_cast<const char*>(items.data()), std::span(items).size_bytes()};
}

template <class Item>
void* room_for(std::vector<Item>& items, std::size_t bytes) {
  items.resize(bytes / sizeof(Item));
  return items.data();
}

/// The items of all processes, in the order of their ranks.
template <class Item>
std::vector<Item> gathered(std::vector<Item> own) {
  if (CommunicatorScope::current() == nullptr) return own;
  std::vector<Item> all;
  CommunicatorScope::current()->gather(bytes_of(own), [&](std::size_t bytes) { return room_for(all, bytes); });
  return all;
}

/// The same for texts.
inline std::vector<std::string> gathered_texts(const std::vector<std::string>& own) {
  std::vector<char> letters;
  std::vector<std::size_t> lengths;
  for (const std::string& text : own) {
    letters.insert(letters.end(), text.begin(), text.end());
    lengths.push_back(text.size());
  }
  letters = gathered(std::move(letters));
  std::vector<std::string> all;
  for (const char* next = letters.data(); const std::size_t length : gathered(std::move(lengths))) {
    all.emplace_back(std::exchange(next, next + length), length);
  }
  return all;
}

/// For each process the sum of the counts of those before it, and at the end the sum of all.
inline std::vector<long> starts_over_ranks(long count) {
  std::vector<long> starts = gathered(std::vector{count});
  starts.push_back(0);
  std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0L);
  return starts;
}

/// What each process has sent to this one.
template <class Item>
Parcels<Item> exchanged(Parcels<Item> out) {
  if (CommunicatorScope::current() == nullptr) return out;
  std::vector<std::string_view> bytes;
  for (const auto& items : out) bytes.push_back(bytes_of(items));
  Parcels<Item> in;
  CommunicatorScope::current()->exchange(bytes, [&](int rank, std::size_t count) { return room_for(in[rank], count); });
  return in;
}

/// Collects questions to other processes, each with a tag that stays here.
template <class Question>
class Inquiry {
 public:
  void ask(int rank, const Question& question, std::size_t tag) {
    questions_[rank].push_back(question);
    tags_[rank].push_back(tag);
  }

  /// Each process replies with answer(question), and then hears take(tag, reply) for each of its own questions.
  template <class Answer, class Take>
  void settle(const Answer& answer, const Take& take) && {
    Parcels<std::invoke_result_t<Answer, Question>> replies;
    for (std::size_t rank = 0; const auto& questions : exchanged(std::move(questions_))) {
      for (const Question& question : questions) replies[rank].push_back(answer(question));
      ++rank;
    }
    replies = exchanged(std::move(replies));
    for (std::size_t rank = 0; rank < replies.size(); ++rank) {
      for (std::size_t k = 0; k < replies[rank].size(); ++k) take(tags_[rank][k], replies[rank][k]);
    }
  }

 private:
  Parcels<Question> questions_;
  Parcels<std::size_t> tags_;
};

/// For each entry, whether this is the first process on which it is least.
inline std::vector<char> has_least(const std::vector<double>& claims) {
  std::vector<double> best(claims.size());
  for (std::size_t k = 0; k < claims.size(); ++k) best[k] = -claims[k];
  max_each_over_ranks(best);
  for (std::size_t k = 0; k < claims.size(); ++k)
    best[k] = best[k] == -claims[k] ? -rank_in_scope() : -ranks_in_scope();
  max_each_over_ranks(best);
  std::vector<char> least(claims.size());
  for (std::size_t k = 0; k < claims.size(); ++k) least[k] = static_cast<char>(best[k] == -rank_in_scope());
  return least;
}

}  // namespace meniscus::detail
