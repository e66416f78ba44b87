/* Preloaded in place of the kernel's I2C driver. Each transfer becomes a line of hex in the file $I2C_LOG, the address
   first. While that file is missing, the device does not answer. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#define I2C_SLAVE 0x0703

static int bus = -1;
static unsigned long address;

int open64(const char *path, int flags, ...) {
  __builtin_va_list rest;
  __builtin_va_start(rest, flags);
  int is_bus = strcmp(path, "/dev/i2c-1") == 0;
  int descriptor = syscall(SYS_openat, AT_FDCWD, is_bus ? "/dev/null" : path, flags, __builtin_va_arg(rest, int));
  if (is_bus) bus = descriptor;
  else if (descriptor == bus) bus = -1;
  return descriptor;
}

int ioctl(int descriptor, unsigned long request, unsigned long argument) {
  if (descriptor != bus || request != I2C_SLAVE) return syscall(SYS_ioctl, descriptor, request, argument);
  address = argument;
  return 0;
}

ssize_t pwrite64(int descriptor, const void *bytes, size_t count, off64_t at) {
  if (descriptor != bus) return syscall(SYS_pwrite64, descriptor, bytes, count, at);
  FILE *log = access(getenv("I2C_LOG"), F_OK) == 0 ? fopen(getenv("I2C_LOG"), "a") : NULL;
  if (!log) return errno = EREMOTEIO, -1;
  fprintf(log, "%02lx", address);
  for (size_t i = 0; i < count; i++) fprintf(log, "%02x", ((const unsigned char *)bytes)[i]);
  fputc('\n', log);
  fclose(log);
  return count;
}

/* Some builds of Node call these by their short names. */
int open(const char *path, int flags, ...) __attribute__((alias("open64")));
ssize_t pwrite(int descriptor, const void *bytes, size_t count, off_t at) __attribute__((alias("pwrite64")));
