// Lets the thread that is planning give up a search that its user no longer waits for.
#pragma once

#include <spfft.h>

namespace spfft {

// For this thread's plans from now on. Null unsets it.
void set_interrupt_check(spfft_interrupt_check check, void* user);

// Throws a Failure if this thread's check says so.
void stop_if_interrupted();

}  // namespace spfft
