//go:build libobca

package main

// #include "entry.h"
import "C"

import (
	"sync"

	"github.com/obca/obca/internal/app/service"
	"github.com/obca/obca/scenario"
)

type scene struct {
	lock    sync.Mutex
	current service.Scene
}

func newScene(read func() (*scenario.Scenario, error)) C.uintptr_t {
	return guard(func() (C.uintptr_t, error) {
		s, err := read()
		if err != nil {
			return 0, err
		}
		current, err := service.NewScene(s)
		if err != nil {
			return 0, err
		}
		return register(&scene{current: current}), nil
	})
}

// scenarioOf returns the scene as it is now, which never changes.
func scenarioOf(handle C.uintptr_t) *scenario.Scenario {
	s := lookUp[scene](handle, "scene")
	s.lock.Lock()
	defer s.lock.Unlock()
	return s.current.Scenario
}

func changeScene(handle C.uintptr_t, change func(service.Scene) (service.Scene, error)) bool {
	return guard(func() (bool, error) {
		s := lookUp[scene](handle, "scene")
		s.lock.Lock()
		defer s.lock.Unlock()
		changed, err := change(s.current)
		if err == nil {
			s.current = changed
		}
		return true, err
	})
}

//export goSceneLoad
func goSceneLoad(path *C.char) C.uintptr_t {
	return newScene(func() (*scenario.Scenario, error) { return scenario.Load(textOf(path, "path")) })
}

//export goSceneParse
func goSceneParse(source *C.char) C.uintptr_t {
	return newScene(func() (*scenario.Scenario, error) { return scenario.Parse([]byte(textOf(source, "text")), "") })
}

//export goSceneExample
func goSceneExample(name *C.char) C.uintptr_t {
	return newScene(func() (*scenario.Scenario, error) { return scenario.Example(textOf(name, "name")) })
}

//export goSceneSet
func goSceneSet(handle C.uintptr_t, source *C.char) bool {
	return changeScene(handle, func(s service.Scene) (service.Scene, error) {
		changes, err := service.ParseMapping(textOf(source, "text"), "the changes")
		if err != nil {
			return s, err
		}
		return s.With(changes)
	})
}

//export goSceneSetEnd
func goSceneSetEnd(handle C.uintptr_t, isGoal bool, state *C.double, count C.size_t) bool {
	key := "start"
	if isGoal {
		key = "goal"
	}
	return changeScene(handle, func(s service.Scene) (service.Scene, error) { return s.WithState(key, numbersOf(state, count, key)) })
}
