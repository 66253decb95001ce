#include "frames.hpp"

#include <meniscus/io/vtk.hpp>
#include <utility>

#include "../ranks/ranks.hpp"

namespace driver {
namespace {

int count_pieces(const std::filesystem::path& frame) {
  int count = 0;
  while (exists(frame.parent_path() / meniscus::detail::piece_name(frame, count))) ++count;
  return count;
}

}  // namespace

template <int Dim>
Frames<Dim>::Frames(const Folder& folder, const meniscus::Mesh<Dim>& mesh, std::vector<double> times)
    : folder_(folder), times_(std::move(times)), pieces_(mesh.part() != nullptr ? ranks().count() : 0) {
  on_first([&] {
    // The list shrinks before its files go, so that it never names a missing one.
    list_anew();
    folder.drop_frames(static_cast<int>(times_.size()));
    // VisIt counts the pieces of a series' first frame only, so a run keeps that number on any number of processes.
    const auto& listed = series_.value().frames();
    if (!listed.empty()) pieces_ = count_pieces(folder.path() / listed.front().file);
  });
  pieces_ = ranks().agreed(pieces_);
}

template <int Dim>
void Frames<Dim>::add(const meniscus::Level<Dim>& state) {
  const int index = static_cast<int>(times_.size());
  auto path = folder_.path() / Folder::frame(index);
  on_first([&] { folder_.prepare_frames(); });
  together([&] {
    pieces_ == 0 ? write_vtu(path, state)
                 : meniscus::detail::write_in_pieces(path.replace_extension(".pvtu"), state, pieces_);
  });
  times_.push_back(state.time);
  on_first([&] { series_.value().add({state.time, folder_.written_frame(index)}); });
}

template <int Dim>
void Frames<Dim>::tidy() {
  on_first([&] { list_anew(); });
}

template <int Dim>
void Frames<Dim>::list_anew() {
  std::vector<meniscus::VtkFrame> kept;
  for (int index = 0; const double time : times_) {
    // People remove old frames to make room.
    const std::string file = folder_.written_frame(index++);
    if (exists(folder_.path() / file)) kept.push_back({time, file});
  }
  if (!kept.empty() || exists(folder_.series())) write_pvd(folder_.series(), kept);
  series_ = meniscus::VtkSeries(folder_.series(), std::move(kept));
}

template class Frames<2>;
template class Frames<3>;

}  // namespace driver
