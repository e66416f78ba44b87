/* Preloaded in place of the kernel's GPIO character device, and compiled against the kernel's own header. Each line is a
   file in $GPIO_LINES that holds its level, and which a Pi-like chip leaves as it is when the line is let go. A line whose
   file is missing belongs to another driver. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static int put(int line, __u64 bits) { return pwrite(line, bits & 1 ? "1" : "0", 1, 0) == 1 ? 0 : -1; }

int ioctl(int descriptor, unsigned long request, void *argument) {
  struct gpio_v2_line_values *values = argument;
  char text[4096];
  if (request == GPIO_GET_CHIPINFO_IOCTL) {
    *(struct gpiochip_info *)argument = (struct gpiochip_info){"gpiochip4", "pinctrl-rp1", 54};
    return 0;
  }
  if (request == GPIO_V2_GET_LINE_IOCTL) {
    struct gpio_v2_line_request *wanted = argument;
    struct gpio_v2_line_config_attribute first = wanted->config.attrs[0];
    int is_output = wanted->config.flags == GPIO_V2_LINE_FLAG_OUTPUT;
    int is_input = wanted->config.flags == (GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_BIAS_PULL_UP);
    int has_level = wanted->config.num_attrs == 1 && first.attr.id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES && first.mask == 1;
    if (wanted->num_lines != 1 || !(is_input || (is_output && has_level))) return errno = EINVAL, -1;
    snprintf(text, sizeof text, "%s/%u", getenv("GPIO_LINES"), wanted->offsets[0]);
    if ((wanted->fd = open(text, O_RDWR | O_CLOEXEC)) < 0) return errno = EBUSY, -1;
    return is_output ? put(wanted->fd, first.attr.values) : 0;
  }
  if (request == GPIO_V2_LINE_SET_VALUES_IOCTL) return values->mask == 1 ? put(descriptor, values->bits) : (errno = EINVAL, -1);
  if (request == GPIO_V2_LINE_GET_VALUES_IOCTL) {
    values->bits = pread(descriptor, text, 1, 0) == 1 && text[0] == '1';
    return 0;
  }
  return syscall(SYS_ioctl, descriptor, request, argument);
}
