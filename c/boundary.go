//go:build libobca

// This is the shared library behind obca.h, which CMakeLists.txt builds. Each function of the header enters
// through entry.c. Here its arguments are copied, and the work is left to package service.
package main

// #include "entry.h"
import "C"

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/spawn"
)

func main() {}

// guard turns an error or a panic into the calling thread's error, and a zero.
func guard[T any](work func() (T, error)) (value T) {
	var err error
	defer func() {
		if cause := recover(); cause != nil {
			if _, isMisuse := cause.(misuse); !isMisuse {
				cause = fmt.Sprint("obca met a fault of its own: ", cause)
			}
			err = fmt.Errorf("%v", cause)
		}
		if err != nil {
			message := C.CString(text.Plain(err.Error()))
			defer C.free(unsafe.Pointer(message))
			C.entry_set_error(message)
			value = *new(T)
		}
	}()
	value, err = work()
	return value
}

// misuse is a panic that blames the caller. It keeps the checks of arguments out of every function.
type misuse string

// objects holds what C has a handle to. No handle is used twice, so one that has been freed is known.
var (
	objects    sync.Map
	lastHandle atomic.Uintptr
)

func register(object any) C.uintptr_t {
	handle := C.uintptr_t(lastHandle.Add(1))
	objects.Store(handle, object)
	return handle
}

func lookUp[T any](handle C.uintptr_t, what string) *T {
	object, _ := objects.Load(handle)
	if typed, ok := object.(*T); ok {
		return typed
	}
	panic(misuse("the " + what + " is NULL, or has been freed"))
}

//export goRelease
func goRelease(handle C.uintptr_t) {
	guard(func() (bool, error) {
		object, _ := objects.LoadAndDelete(handle)
		if owner, ok := object.(interface{ release() }); ok {
			owner.release()
		}
		return true, nil
	})
}

func textOf(s *C.char, what string) string {
	if s == nil {
		panic(misuse("the " + what + " is NULL"))
	}
	return C.GoString(s)
}

// view is the caller's array, which must not be kept.
func view[T any](first *T, count C.size_t, what string) []T {
	const most = 1 << 30 // far above any limit of the format; it catches a negative count
	if first == nil && count > 0 || count > most {
		panic(misuse(fmt.Sprintf("%s: the array is NULL, or its size of %d is absurd", what, count)))
	}
	return unsafe.Slice(first, count)
}

func numbersOf(first *C.double, count C.size_t, what string) []float64 {
	return view((*float64)(first), count, what)
}

// memory is C memory that is freed together.
type memory struct{ blocks []unsafe.Pointer }

func export[T any](m *memory, values ...T) *T {
	block := C.malloc(C.size_t(max(len(values), 1)) * C.size_t(unsafe.Sizeof(*new(T))))
	m.blocks = append(m.blocks, block)
	// As bytes: Go's write barrier must not look at what the fresh block happens to hold.
	size := len(values) * int(unsafe.Sizeof(*new(T)))
	copy(unsafe.Slice((*byte)(block), size), unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), size))
	return (*T)(block)
}

func (m *memory) text(lines ...string) *C.char {
	s := C.CString(strings.Join(lines, "\n"))
	m.blocks = append(m.blocks, unsafe.Pointer(s))
	return s
}

func (m *memory) names(names []string) **C.char {
	list := make([]*C.char, len(names))
	for i, name := range names {
		list[i] = m.text(name)
	}
	return export(m, list...)
}

func (m *memory) numbers(rows ...[]float64) *C.double {
	return (*C.double)(export(m, slices.Concat(rows...)...))
}

func (m *memory) release() {
	for _, block := range m.blocks {
		C.free(block)
	}
	m.blocks = nil
}

// cancellable does the work, and meanwhile asks the caller, on its own thread, whether to go on.
func cancellable[T any](asked *C.obca_cancel, work func(context.Context) (T, error)) (value T, err error) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	if asked == nil || asked.requested == nil {
		return work(ctx)
	}
	poll := func() {
		if ctx.Err() == nil && C.entry_cancelled(asked) {
			cancel()
		}
	}
	poll()
	task, ticker := spawn.Go(func() { value, err = work(ctx) }), time.NewTicker(time.Millisecond)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			poll()
		case <-task.Done():
			task.Wait()
			return value, err
		}
	}
}
