/* What the Go side needs of the C side. */
#ifndef OBCA_ENTRY_H
#define OBCA_ENTRY_H

#include <stdlib.h>

#include "obca.h"

void entry_set_error(const char *message);
bool entry_cancelled(const obca_cancel *cancel);

#endif
