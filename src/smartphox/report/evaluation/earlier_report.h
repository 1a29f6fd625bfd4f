#pragma once

#include "smartphox/io/files/owned_folder.h"

namespace smartphox {

// Reports before release 1.2 have no list of their files. If `folder` holds one, this knows its
// files by how they start. Otherwise it is empty.
OwnedFolder::Recogniser RecogniseEarlierReport(const Path& folder);

}  // namespace smartphox
