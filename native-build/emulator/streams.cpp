// Streams and events. Work runs as late as CUDA allows, so whoever forgets to wait sees stale data.
#include <deque>
#include <memory>

#include "device.h"

using namespace emulator;

namespace {

struct Queue {
  std::deque<std::function<void()>> pending;
  long submitted = 0;
  int device = activeDevice();

  long done() const { return submitted - long(pending.size()); }

  // Runs the first `count` pieces of work ever submitted, as far as they have not run yet.
  void runUpTo(long count) {
    if (done() >= count) return;
    DeviceAccess access;
    OnDevice running(device);
    while (done() < count) {
      std::function<void()> work = std::move(pending.front());
      pending.pop_front();
      if (stickyError() == CUDA_SUCCESS) work();
    }
  }
};

// A point in a stream's work.
struct Mark {
  std::shared_ptr<Queue> queue;
  long position = 0;

  void reach() const {
    if (queue) queue->runUpTo(position);
  }
};

}  // namespace

struct CUstream_st {
  std::shared_ptr<Queue> queue = std::make_shared<Queue>();

  Mark end() const { return {queue, queue->submitted}; }
};

struct CUevent_st {
  Mark mark;
};

// The default stream is refused with the other unknown handles: it would serialise a whole process.
CUresult emulator::enqueue(CUstream stream, std::function<void()> work) {
  if (!isLive("streams", stream)) return CUDA_ERROR_INVALID_HANDLE;
  stream->queue->pending.push_back(std::move(work));
  stream->queue->submitted++;
  return CUDA_SUCCESS;
}

extern "C" {

CUresult cuStreamCreate(CUstream* stream, unsigned flags) {
  Call call("cuStreamCreate");
  if (CUresult error = call.obstacle(CUDA_ERROR_OUT_OF_MEMORY)) return error;
  if (flags > 1) return refuse(CUDA_ERROR_INVALID_VALUE, "cuStreamCreate: bad flags");
  adopt("streams", *stream = new CUstream_st);
  return CUDA_SUCCESS;
}

CUresult cuStreamSynchronize(CUstream stream) {
  Call call("cuStreamSynchronize");
  if (!hasCurrentContext()) return call.obstacle();
  if (!isLive("streams", stream)) return CUDA_ERROR_INVALID_HANDLE;
  if (call.injectedFailure()) fault(CUDA_ERROR_LAUNCH_FAILED, "a kernel failed, as the test asked");
  value("waits")++;
  stream->end().reach();
  return stickyError();
}

CUresult cuStreamDestroy_v2(CUstream stream) {
  Call call("cuStreamDestroy");
  if (!disown("streams", stream)) return CUDA_ERROR_INVALID_HANDLE;
  stream->end().reach();
  delete stream;
  return stickyError();
}

CUresult cuStreamWaitEvent(CUstream stream, CUevent event, unsigned flags) {
  Call call("cuStreamWaitEvent");
  if (CUresult error = call.obstacle()) return error;
  if (!isLiveOnAnyDevice("events", event)) return CUDA_ERROR_INVALID_HANDLE;
  if (flags != 0) return refuse(CUDA_ERROR_INVALID_VALUE, "cuStreamWaitEvent: bad flags");
  return enqueue(stream, [mark = event->mark] { mark.reach(); });
}

CUresult cuEventCreate(CUevent* event, unsigned flags) {
  Call call("cuEventCreate");
  if (CUresult error = call.obstacle(CUDA_ERROR_OUT_OF_MEMORY)) return error;
  if (flags > 7) return refuse(CUDA_ERROR_INVALID_VALUE, "cuEventCreate: bad flags");
  adopt("events", *event = new CUevent_st);
  return CUDA_SUCCESS;
}

CUresult cuEventRecord(CUevent event, CUstream stream) {
  Call call("cuEventRecord");
  if (CUresult error = call.obstacle()) return error;
  if (!isLive("events", event) || !isLive("streams", stream)) return CUDA_ERROR_INVALID_HANDLE;
  event->mark = stream->end();
  return CUDA_SUCCESS;
}

CUresult cuEventSynchronize(CUevent event) {
  Call call("cuEventSynchronize");
  if (CUresult error = call.obstacle()) return error;
  if (!isLive("events", event)) return CUDA_ERROR_INVALID_HANDLE;
  const Mark& mark = event->mark;
  value("waits") += mark.queue && mark.queue->done() < mark.position;
  mark.reach();
  return stickyError();
}

CUresult cuEventDestroy_v2(CUevent event) {
  Call call("cuEventDestroy");
  if (!disown("events", event)) return CUDA_ERROR_INVALID_HANDLE;
  delete event;
  return stickyError();
}

}  // extern "C"
