#include <CLI/CLI.hpp>

#include "jit/os/programs.hpp"
#include "src/interfaces/tool/commands.hpp"
#include "src/problem/problem_text.hpp"
#include "src/process/environment.hpp"
#include "src/process/lock.hpp"

namespace spfft::tool {

Request Settings::request(const std::string& problem) const {
  Request request{parse_problem(problem + words), options, setting(wisdom_file.c_str(), "SPFFT_WISDOM"),
                  symbols_named(setting(nullptr, "SPFFT_SYMBOLS"))};
  request.options.isa = runnable_isa(setting(isa.c_str(), "SPFFT_ISA"), host_cpu());
  return request;
}

namespace {

constexpr const char* kProblemHelp =
    "A size or shape: 1024, 2^20, 256x256, 64*1024 (a batch), 1024dct2, 1000,real,double";

void add_problem_options(CLI::App& command, Settings& settings) {
  for (const std::string word : {"double", "backward", "real", "split"}) {
    command.add_flag_callback(
        "--" + word, [&settings, word] { settings.words += "," + word; }, "Add \"," + word + "\" to each problem");
  }
  command.add_option("--isa", settings.isa, "neon, neon-fcma, avx2, avx512 or portable");
  command.add_flag_callback(
      "--patient", [&] { settings.options.effort = Effort::Patient; }, "Search harder");
}

void add_search_options(CLI::App& command, Settings& settings) {
  add_problem_options(command, settings);
  command
      .add_flag_callback(
          "--estimate", [&] { settings.options.effort = Effort::Estimate; }, "Use the cost model, not a clock")
      ->excludes("--patient");
  command.add_option("--context", settings.options.context_depth, "Edges of context")
      ->check(CLI::Range(0, kMaxContextDepth));
  command.add_option("--path", settings.options.path, "Force this path");
  command.add_option("--threads", settings.options.threads, "The most threads that a plan may use")
      ->check(CLI::Range(1, kMaxThreads));
  command.add_option("--wisdom", settings.wisdom_file, "Use this wisdom file, and add to it (SPFFT_WISDOM)")
      ->type_name("FILE");
  const auto set_budget = [&](double seconds) { settings.options.budget = std::chrono::duration<double>(seconds); };
  command.add_option_function<double>("--budget", set_budget, "Seconds of measuring")->check(CLI::PositiveNumber);
}

int run(const std::vector<std::string>& words) {
  // The program's own arguments must reach it untouched.
  if (words.size() > 2 && words[1] == "with-fftw" && words[2][0] != '-') with_fftw_command(std::span(words).subspan(2));

  CLI::App app("Plans, times and explains Fourier transforms.", "spfft");
  app.set_version_flag("--version", SPFFT_VERSION);
  app.require_subcommand(1);
  Settings settings;
  const auto add_format = [&](CLI::App& command, const char* name, Format format, const char* help) {
    command.add_flag_callback(
        name, [&settings, format] { settings.format = format; }, help);
  };

  CLI::App& plan = *app.add_subcommand("plan", "Show the path, the weights and the planning time");
  plan.add_option("problem", settings.problems, kProblemHelp)->required()->expected(1);
  add_search_options(plan, settings);
  CLI::App& formats = *plan.add_option_group("Output");
  formats.require_option(0, 1);
  add_format(formats, "--asm", Format::Assembly, "The disassembly, for any --isa on any host");
  add_format(formats, "--ir", Format::Ir, "The same, with each snippet's IR ahead of its code");
  add_format(formats, "--dot", Format::Dot, "The searched graph, for Graphviz");
  add_format(formats, "--svg", Format::Svg, "The searched graph, drawn by Graphviz");
  add_format(formats, "--json", Format::Json, "The searched graph, as data");
  plan.callback([&] { plan_command(settings); });

  CLI::App& bench = *app.add_subcommand("bench", "Time transforms");
  bench.add_option("problems", settings.problems, kProblemHelp)->required();
  add_search_options(bench, settings);
  add_format(bench, "--json", Format::Json, "Print data");
  bench.callback([&] { bench_command(settings); });

  int runs = 7;
  CLI::App& paper = *app.add_subcommand("paper", "Run the paper's experiments on this CPU");
  paper.add_option("n", settings.problems, "A power of two from 64 to 2^20 (1024)")->expected(0, 1);
  paper.add_option("--isa", settings.isa, "neon, neon-fcma, avx2, avx512 or portable");
  paper.add_option("--runs", runs, "Repeats of each search")->check(CLI::Range(1, 1000));
  paper.callback([&] { paper_command(settings, runs); });

  std::string file;
  CLI::App& wisdom = *app.add_subcommand("wisdom", "Plan problems into a wisdom file or, with none, list it");
  wisdom.add_option("file", file, "The wisdom file")->required();
  wisdom.add_option("problems", settings.problems, kProblemHelp);
  add_problem_options(wisdom, settings);
  wisdom.callback([&] { wisdom_command(settings, file); });

  app.add_subcommand("with-fftw", "Run a program with spfft in place of FFTW")
      ->add_option("program", "The program and its arguments")
      ->required();
  std::vector<const char*> arguments;
  arguments.reserve(words.size());
  for (const std::string& word : words) arguments.push_back(word.c_str());
  CLI11_PARSE(app, static_cast<int>(arguments.size()), arguments.data());
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) throw std::runtime_error("cannot write the output");
  return 0;
}

}  // namespace
}  // namespace spfft::tool

int main(int count, char** arguments) {
  try {
    return spfft::tool::run(spfft::os::command_line(count, arguments));
  } catch (const std::bad_alloc&) {
    std::fputs("spfft: out of memory\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "spfft: %s\n", error.what());
  }
  return 1;
}
