#pragma once

#include "bench/job.hpp"

namespace bench {

using Report = std::function<void(const std::string& name, double value, double most)>;

void report_footprints(const Report& report);

}  // namespace bench
