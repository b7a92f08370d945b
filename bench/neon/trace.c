/* A QEMU plug-in that writes the AArch64 instructions executed between the marks of driver.c, as
 * bytes that llvm-mc can disassemble: one file in $SPFFT_TRACE_FOLDER for each marked region. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* Debian ships no qemu-plugin.h. These are the calls that we use, as QEMU 7.2 to 8.2 has them. */
struct qemu_plugin_tb;
struct qemu_plugin_insn;
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t, void (*)(uint64_t, struct qemu_plugin_tb*));
void qemu_plugin_register_vcpu_tb_exec_cb(struct qemu_plugin_tb*, void (*)(unsigned, void*), int, void*);
size_t qemu_plugin_tb_n_insns(const struct qemu_plugin_tb*);
struct qemu_plugin_insn* qemu_plugin_tb_get_insn(const struct qemu_plugin_tb*, size_t);
const void* qemu_plugin_insn_data(const struct qemu_plugin_insn*);
int qemu_plugin_version = 1;

static const uint32_t kBeginMark = 0xd5032c1f; /* hint 96 */
static const uint32_t kEndMark = 0xd5032c3f;   /* hint 97 */

struct Block {
  size_t count;
  int has_begin;
  uint32_t words[];
};

static FILE* region;
static int regions;

static void on_execute(unsigned cpu, void* data) {
  (void)cpu;
  const struct Block* block = data;
  for (size_t at = 0; (region != NULL || block->has_begin) && at < block->count; ++at) {
    const uint32_t word = block->words[at];
    if (word == kBeginMark) {
      char name[4096];
      snprintf(name, sizeof name, "%s/%d.hex", getenv("SPFFT_TRACE_FOLDER"), regions++);
      region = fopen(name, "w");
      if (region == NULL) abort();
    } else if (region != NULL && word == kEndMark) {
      fclose(region);
      region = NULL;
    } else if (region != NULL) {
      fprintf(region, "%#x %#x %#x %#x\n", word & 255, word >> 8 & 255, word >> 16 & 255, word >> 24);
    }
  }
}

static void on_translate(uint64_t id, struct qemu_plugin_tb* translated) {
  (void)id;
  const size_t count = qemu_plugin_tb_n_insns(translated);
  struct Block* block = calloc(1, sizeof *block + sizeof(uint32_t) * count);
  if (block == NULL) abort();
  block->count = count;
  for (size_t at = 0; at < count; ++at) {
    block->words[at] = *(const uint32_t*)qemu_plugin_insn_data(qemu_plugin_tb_get_insn(translated, at));
    block->has_begin |= block->words[at] == kBeginMark;
  }
  qemu_plugin_register_vcpu_tb_exec_cb(translated, on_execute, 0, block);
}

int qemu_plugin_install(uint64_t id, const void* info, int count, char** arguments) {
  (void)info, (void)count, (void)arguments;
  qemu_plugin_register_vcpu_tb_trans_cb(id, on_translate);
  return 0;
}
