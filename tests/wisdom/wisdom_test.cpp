#include <future>

#include "tests/wisdom/entries.hpp"

using namespace testing;

namespace {

std::string replaced(std::string text, const std::string& old, const std::string& fresh) {
  for (std::size_t at = text.find(old); at != std::string::npos; at = text.find(old, at + fresh.size()))
    text.replace(at, old.size(), fresh);
  return text;
}

std::string utf16(const std::string& text, bool big_endian) {
  std::string bytes;
  for (const char letter : text) bytes += big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
  return bytes;
}

}  // namespace

TEST_SUITE_BEGIN("wisdom");

TEST_CASE("a file of format 1 loads whole") {
  forget_everything();
  const std::string text = read_file(SPFFT_TESTS_FOLDER "/wisdom/format-1.wisdom");
  // As this CPU's, so that every path is checked against its graph.
  REQUIRE(import_text(replaced(replaced(text, "amd-00b00f20", this_cpu()), "arm-410fd0c0", this_cpu())) == SPFFT_OK);
  CHECK(std::string(spfft_last_error()).empty());
  const std::string kept = exported();
  CHECK(std::count(kept.begin(), kept.end(), '\n') == 11);
}

TEST_CASE("wisdom gives the same bits as the run that saved it") {
  const TemporaryFolder folder;
  const Variable variable("SPFFT_WISDOM", " " + folder / "plans ");
  const Signal x = random_signal(480, 5);
  std::array<std::vector<std::complex<float>>, 2> results;
  for (const int run : {0, 1}) {
    forget_everything();
    const spfft::Plan<float> plan = plan_with("", 480);
    CHECK(contains(plan.describe(), run == 0 ? "(measured" : "(from wisdom"));
    results[run].assign(x.begin(), x.end());
    plan.execute(results[run]);
  }
  CHECK(results[0] == results[1]);
}

TEST_CASE("a file that has not changed is not read again, and one that has is") {
  namespace fs = std::filesystem;
  forget_everything();
  const TemporaryFolder folder;
  const std::string file = folder / "plans";
  const fs::file_time_type long_ago = fs::file_time_type::clock::now() - std::chrono::hours(1);
  const auto write_at = [&](const std::string& line, fs::file_time_type time) {
    write_file(file, kHeader + line);
    fs::last_write_time(path_named(file), time);
  };
  const auto is_from_wisdom = [&](std::size_t n) {
    const Shape shape{.axes = {{n, 0, 0}}, .flags = SPFFT_QUICK | SPFFT_PREFER_WISDOM, .wisdom_file = file};
    return contains(spfft::Plan<float>(shape).describe(), "from wisdom");
  };
  write_at(entry(32, "R8 R4"), long_ago);
  CHECK((!is_from_wisdom(64) && is_from_wisdom(32)));
  // With its size and its time as they were, only reading it could show this change.
  write_at(entry(64, "R8 R8"), long_ago);
  CHECK_FALSE(is_from_wisdom(64));
  write_at(entry(64, "R8 R8"), long_ago + std::chrono::minutes(1));
  CHECK(is_from_wisdom(64));
}

TEST_CASE("an estimate takes wisdom if it is asked to, and if there is some") {
  spfft_wisdom_forget();
  const auto is_from_wisdom = [](unsigned flags) {
    return contains(spfft::Plan<float>(48, flags).describe(), "from wisdom");
  };
  CHECK_FALSE(is_from_wisdom(SPFFT_QUICK | SPFFT_PREFER_WISDOM));
  CHECK_FALSE(is_from_wisdom(0));
  CHECK(is_from_wisdom(SPFFT_QUICK | SPFFT_PREFER_WISDOM));
  CHECK(is_from_wisdom(SPFFT_ESTIMATE | SPFFT_PREFER_WISDOM));
  CHECK_FALSE(is_from_wisdom(SPFFT_QUICK));
  CHECK_FALSE(is_from_wisdom(SPFFT_QUICK | SPFFT_PREFER_WISDOM | SPFFT_BACKWARD));

  const TemporaryFolder folder;
  Shape shape{.axes = {{48, 0, 0}}, .flags = SPFFT_QUICK | SPFFT_PREFER_WISDOM, .wisdom_file = folder / "plans"};
  spfft_wisdom_export_file(shape.wisdom_file.c_str());
  spfft_wisdom_forget();
  CHECK(contains(spfft::Plan<float>(shape).describe(), "from wisdom"));
  shape.axes[0].n = 50;
  CHECK(contains(spfft::Plan<float>(shape).describe(), "estimated"));
}

TEST_CASE("however an editor saved it, it loads like a clean file") {
  const std::string clean = kHeader + entry(64, "R4 R4 R4") + entry(32, "R2 R16");
  for (const std::string& text :
       {replaced(clean, "\n", "\r\n"), replaced(clean, "\n", "\r"), "\xEF\xBB\xBF" + clean,
        "\xFF\xFE" + utf16(clean, false), "\xFE\xFF" + utf16(clean, true), utf16(clean, false),
        "\n" + replaced(clean, "\n", " \t\n\n"), clean.substr(0, clean.size() - 1), clean + clean}) {
    forget_everything();
    REQUIRE(import_text(text) == SPFFT_OK);
    CHECK(std::string(spfft_last_error()).empty());
    CHECK((recalled(64) == "R4 R4 R4" && recalled(32) == "R2 R16"));
  }
}

TEST_CASE("good entries load, and the rest are named") {
  forget_everything();
  const CapturedLog log(SPFFT_LOG_WARNING);
  CHECK(import_text(kHeader + entry(64, "R8 R4") + "x" + entry(16, "R4 R4") + entry(32, "R8 R4") + "\x1b[31m\n" +
                    entry(128, "R8 R16").substr(0, 30)) == SPFFT_OK);
  for (const char* part :
       {"line 2: \"R8 R4\" is no path", "line 3: it is for another CPU", "line 5: \"\\x1b[31m\"", "line 6"}) {
    CHECK_MESSAGE((last_error_says(part) && contains(log.text, part)), log.text);
  }
  CHECK((recalled(32) == "R8 R4" && recalled(64) == "nothing" && recalled(16) == "nothing"));
  CHECK(contains(exported(), "x" + entry(16, "R4 R4")));
  CHECK(import_text("") == SPFFT_OK);
  CHECK((import_text("spfft-wisdom 2\n") == SPFFT_BAD_FILE && last_error_says("format \"2\"")));
  CHECK((spfft_wisdom_import_file("/no/such/file") == SPFFT_BAD_FILE && last_error_says("/no/such/file")));
}

TEST_CASE("saving merges, and keeps what it does not understand") {
  forget_everything();
  const TemporaryFolder folder;
  const std::string kept = "# mine\nnew-kind-of-line 1 2\nx" + entry(16, "R4 R4");
  write_file(folder / "real", kHeader + kept + entry(8, "R3"));
  const spfft::Plan<float> plan = plan_with(folder / "real", 8);
  CHECK(read_file(folder / "real") == kHeader + kept + entry(8, path_of(plan.get())));
}

TEST_CASE("a file that is not wisdom is left alone and costs no plan") {
  const TemporaryFolder folder;
  for (const char* text :
       {"my thesis\n", "# a comment alone\n", "(fftw-3.3.10 fftw_wisdom #x0\n)\n", "spfft-wisdom 2\n"}) {
    forget_everything();
    write_file(folder / "file", text);
    const CapturedLog log(SPFFT_LOG_WARNING);
    CHECK(Oracle(line(8, 0)).is_right(plan_with(folder / "file", 8).get()));
    CHECK(contains(log.text, "left as it was"));
    CHECK(spfft_wisdom_export_file((folder / "file").c_str()) == SPFFT_BAD_FILE);
    CHECK(read_file(folder / "file") == text);
  }
  CHECK(spfft_wisdom_export_file((folder / "").c_str()) == SPFFT_BAD_FILE);
  CHECK(spfft_wisdom_export_file((folder / "no/such/folder").c_str()) == SPFFT_BAD_FILE);
  CHECK(folder.entries() == 1);
}

TEST_CASE("a file may have any name") {
  const TemporaryFolder folder;
  const std::string name = folder / "pl\xC3\xA4ne \xE8\xA8\x88\xE7\x94\xBB \xF0\x9F\x8E\xB5.txt";
  const Variable variable("SPFFT_WISDOM", name);
  forget_everything();
  const std::string path = path_of(plan_with("", 12).get());
  CHECK(read_file(name) == kHeader + entry(12, path));
  forget_everything();
  CHECK((spfft_wisdom_import_file(name.c_str()) == SPFFT_OK && exported() == read_file(name)));
}

TEST_CASE("threads that save at once lose nothing") {
  forget_everything();
  const TemporaryFolder folder;
  std::array<std::future<void>, 4> savers;
  for (int saver = 0; saver < 4; ++saver) {
    savers[saver] = std::async(std::launch::async, [&, saver] {
      for (int n = 2 + saver; n < 18; n += 4) plan_with(folder / "shared", n);
    });
  }
  for (std::future<void>& saver : savers) saver.get();
  const std::string text = read_file(folder / "shared");
  CHECK((std::count(text.begin(), text.end(), '\n') == 17 && folder.entries() == 1));
}

TEST_CASE("the portable engine's plans are wisdom too, and a path that a release stored for it still counts") {
  forget_everything();
  Shape shape{.axes = {{64, 0, 0}}, .isa = "portable"};
  const std::string measured = path_of(create(shape).get());
  const std::string text = exported();
  forget_everything();
  shape.flags = SPFFT_WISDOM_ONLY;
  CHECK_FALSE(create(shape));
  CHECK((import_text(text) == SPFFT_OK && std::string(spfft_last_error()).empty()));
  CHECK(contains(spfft_describe(create(shape).get()), "path=" + measured + " (from wisdom"));
  const std::string quick = path_of(create({.axes = shape.axes, .flags = SPFFT_QUICK, .isa = "portable"}).get());
  for (const auto& [stored, successor] :
       {std::pair<std::string, std::string>{"R4 R4 R4", "R4 R4 R4"}, {"R8 F8", "R8 R8"}, {"preassembled", quick}}) {
    forget_everything();
    CHECK(import_text(replaced(text, measured, stored)) == SPFFT_OK);
    CHECK(path_of(create(shape).get()) == successor);
  }
}

TEST_SUITE_END();
