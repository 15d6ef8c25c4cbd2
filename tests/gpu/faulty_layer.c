// A Vulkan layer that makes any adapter pose as a discrete GPU and fail on request.
//
// FAULT="KIND N" loses the device in the Nth `wait`, `submit` or `query` of its progress, or refuses
// the Nth `allocate` and all later ones. Each such call adds its kind as a line to the file FAULT_LOG.
//
// The few declarations that it needs follow the Vulkan specification and the loader's interface to
// layers, so it builds without Vulkan's headers.
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef void *Handle;
typedef int32_t Result;
typedef void *(*GetProcAddr)(Handle, const char *);

enum { SUCCESS = 0, ERROR_OUT_OF_DEVICE_MEMORY = -2, ERROR_DEVICE_LOST = -4 };
enum { LOADER_INSTANCE_CREATE_INFO = 47, LOADER_DEVICE_CREATE_INFO = 48, LAYER_LINK_INFO = 0 };
enum { PHYSICAL_DEVICE_TYPE_DISCRETE_GPU = 2 };

// One layer's way to the next. An instance's has something else in its last field.
typedef struct Link {
    struct Link *next;
    GetProcAddr instance_function, device_function;
} Link;

// The start of every extensible structure, and the fields that follow it in the loader's own.
typedef struct Chained {
    int32_t type;
    struct Chained *next;
    int32_t purpose;
    Link *link;
} Chained;

// The start of VkPhysicalDeviceProperties.
typedef struct {
    uint32_t api_version, driver_version, vendor, product, type;
} Properties;

static Link below_instance, below_device;
static Handle instance;
static bool lost;

// Logs a call, and says whether the fault is due.
static bool is_due(const char *kind) {
    static int calls;
    FILE *log = fopen(getenv("FAULT_LOG"), "a");
    fprintf(log, "%s\n", kind);
    fclose(log);
    const char *fault = getenv("FAULT");
    return !strncmp(fault, kind, strlen(kind)) && ++calls >= atoi(fault + strlen(kind));
}

static Result unless_lost(const char *kind, Result result) {
    lost |= is_due(kind);
    return lost ? ERROR_DEVICE_LOST : result;
}

// Takes this layer's link out of the loader's list.
static Link take_link(Chained *info, int32_t type) {
    while (info->type != type || info->purpose != LAYER_LINK_INFO) info = info->next;
    Link own = *info->link;
    info->link = own.next;
    return own;
}

// The last device that was made: the command has one at a time.
static Handle device;
#define ON_INSTANCE(ours, name) ((__typeof__(&ours))below_instance.instance_function(instance, name))
#define ON_DEVICE(ours, name) ((__typeof__(&ours))below_device.device_function(device, name))

static void (*real_properties)(Handle, Properties *);

static void get_properties(Handle adapter, Properties *properties) {
    real_properties(adapter, properties);
    properties->type = PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
}

static Result create_instance(Chained *info, void *allocator, Handle *made) {
    below_instance = take_link(info, LOADER_INSTANCE_CREATE_INFO);
    instance = NULL;
    Result result = ON_INSTANCE(create_instance, "vkCreateInstance")(info, allocator, made);
    if (result != SUCCESS) return result;
    instance = *made;
    // Asked for later, the loader would answer with this layer's own function.
    real_properties = ON_INSTANCE(get_properties, "vkGetPhysicalDeviceProperties");
    return result;
}

static Result create_device(Handle adapter, Chained *info, void *allocator, Handle *made) {
    below_device = take_link(info, LOADER_DEVICE_CREATE_INFO);
    __typeof__(&create_device) create = below_device.instance_function(instance, "vkCreateDevice");
    Result result = create(adapter, info, allocator, made);
    device = *made;
    return result;
}

static Result wait_semaphores(Handle own, void *info, uint64_t timeout) {
    return unless_lost("wait", ON_DEVICE(wait_semaphores, "vkWaitSemaphores")(own, info, timeout));
}

static Result get_counter(Handle own, uint64_t semaphore, uint64_t *value) {
    return unless_lost("query", ON_DEVICE(get_counter, "vkGetSemaphoreCounterValue")(own, semaphore, value));
}

static Result submit(Handle queue, uint32_t count, void *work, uint64_t fence) {
    Result refusal = unless_lost("submit", SUCCESS);
    return refusal ? refusal : ON_DEVICE(submit, "vkQueueSubmit")(queue, count, work, fence);
}

static Result wait_idle(Handle queue) {
    Result result = ON_DEVICE(wait_idle, "vkQueueWaitIdle")(queue);
    return lost ? ERROR_DEVICE_LOST : result;
}

static Result allocate(Handle own, void *info, void *allocator, uint64_t *memory) {
    if (is_due("allocate")) return ERROR_OUT_OF_DEVICE_MEMORY;
    return ON_DEVICE(allocate, "vkAllocateMemory")(own, info, allocator, memory);
}

void *faulty_instance_function(Handle, const char *);
void *faulty_device_function(Handle, const char *);

static void *replacement(const char *name) {
    static const struct {
        const char *name;
        void *function;
    } REPLACED[] = {
        {"vkGetInstanceProcAddr", faulty_instance_function},
        {"vkGetDeviceProcAddr", faulty_device_function},
        {"vkCreateInstance", create_instance},
        {"vkCreateDevice", create_device},
        {"vkGetPhysicalDeviceProperties", get_properties},
        {"vkWaitSemaphores", wait_semaphores},
        {"vkGetSemaphoreCounterValue", get_counter},
        {"vkQueueSubmit", submit},
        {"vkQueueWaitIdle", wait_idle},
        {"vkAllocateMemory", allocate},
    };
    for (size_t i = 0; i < sizeof REPLACED / sizeof *REPLACED; i++)
        if (!strcmp(name, REPLACED[i].name)) return REPLACED[i].function;
    return NULL;
}

void *faulty_instance_function(Handle own, const char *name) {
    void *ours = replacement(name);
    return ours || !own ? ours : below_instance.instance_function(own, name);
}

void *faulty_device_function(Handle own, const char *name) {
    void *ours = replacement(name);
    return ours ? ours : below_device.device_function(own, name);
}
