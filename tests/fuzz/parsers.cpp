// Fuzzes the wisdom, problem and path parsers. The first byte picks a size; whatever is accepted as
// a path for it must compute the transform.
#include <cstdlib>

#include "tests/support/oracle.hpp"

using namespace testing;

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {  // NOLINT(readability-identifier-naming)
  static const std::array kOracles{
      Oracle(line(64, 0)),          Oracle(line(60, SPFFT_DOUBLE | SPFFT_BACKWARD)), Oracle(line(37, SPFFT_SPLIT)),
      Oracle(line(32, SPFFT_REAL)), Oracle(line(45, SPFFT_REAL | SPFFT_BACKWARD)),   Oracle({{{4, 0, 0}, {6, 0, 0}}})};
  if (size == 0) return 0;
  const auto choice = static_cast<unsigned char>(data[0]);
  if (choice == 's' || choice > 0x7F) {
    spfft_wisdom_forget();
    if (spfft_wisdom_import(data, size) != SPFFT_OK) return 0;
    std::string text(spfft_wisdom_export(nullptr, 0), ' ');
    spfft_wisdom_export(text.data(), text.size() + 1);
    if (spfft_wisdom_import(text.data(), text.size()) != SPFFT_OK) std::abort();
    const PlanPointer plan = own(spfft_create(64, SPFFT_WISDOM_ONLY));
    if (plan && !kOracles[0].is_right(plan.get())) std::abort();
    return 0;
  }
  const Oracle& oracle = kOracles[choice % kOracles.size()];
  const PlanPointer plan = oracle.plan(targets()[choice / kOracles.size() % targets().size()], {data + 1, size - 1});
  if (plan ? !oracle.is_right(plan.get()) : std::string_view(spfft_last_error()).find("path") == std::string_view::npos)
    std::abort();
  return 0;
}
