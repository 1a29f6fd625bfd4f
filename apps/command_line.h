#pragma once

namespace smartphox {

struct Command;

// The whole of every executable. It gives the command its arguments, adds --help, --version,
// --quiet and --config, runs it, and returns the exit status.
int Main(Command (*make_command)(), int argc, char** argv);

}  // namespace smartphox
