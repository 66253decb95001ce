// The tables of a run as curves for the page.
#pragma once

#include <filesystem>
#include <nlohmann/json_fwd.hpp>

namespace driver {

/// {steps, time, curves: {name: Trace}} from history.csv. The entries of the ledger come summed, as `sum_NAME`.
nlohmann::json history_curves(const std::filesystem::path& path);

/// {tracks: [{boundary, curves: {name: Trace}}], omitted} from contacts.csv. In 2D a track follows one contact point.
/// In 3D it gives the extent and the angles of all contact lines on one wall.
nlohmann::json contact_curves(const std::filesystem::path& path);

}  // namespace driver
