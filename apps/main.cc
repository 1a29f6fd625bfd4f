// Compiled once for each executable, with SMARTPHOX_COMMAND as the function that makes its command.
#include "command_line.h"

namespace smartphox {
Command SMARTPHOX_COMMAND();  // Its header would take a second to compile each time.
}

int main(int argc, char** argv) {
  return smartphox::Main(smartphox::SMARTPHOX_COMMAND, argc, argv);
}
