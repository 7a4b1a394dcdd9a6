package compat

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/model/builtin"
	"github.com/obca/obca/scenario"
)

// Each NAME.yaml has the JSON that it was converted to, and the result that was planned for it.
func TestSavedFilesStillOpenWhole(t *testing.T) {
	paths, _ := filepath.Glob("testdata/v*/*.yaml")
	models := map[string]bool{}
	for _, path := range paths {
		t.Run(path, func(t *testing.T) {
			stem := strings.TrimSuffix(path, ".yaml")
			var s *scenario.Scenario
			for _, saved := range []string{path, stem + ".json"} {
				var err error
				if s, err = scenario.Load(saved); err != nil {
					t.Fatal(err)
				}
				holdsAllOf(t, s, stem+".json")
			}
			models[s.Vehicle.Model] = true

			r, err := obca.ReadResult(read(t, stem+".result.json"), s)
			if err != nil {
				t.Fatal(err)
			}
			holdsAllOf(t, r, stem+".result.json")
			if r.Status == obca.Failed {
				return
			}
			if report, err := check(t, s, r); err != nil || report.Status != r.Status {
				t.Errorf("it was %s, and now the check gives %+v and %v", r.Status, report, err)
			}
		})
	}
	for _, spec := range builtin.All() {
		if !models[spec.Name] {
			t.Errorf("no file has a %s", spec.Name)
		}
	}
}

func check(t *testing.T, s *scenario.Scenario, r *obca.Result) (*obca.Report, error) {
	if len(s.Fleet) == 0 {
		return obca.Check(t.Context(), s, r.Trajectory)
	}
	var each []obca.Trajectory
	for _, member := range r.Vehicles {
		each = append(each, member.Trajectory)
	}
	return obca.CheckFleet(t.Context(), s, each)
}

func read(t *testing.T, path string) []byte {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// holdsAllOf requires that the value, written again, has all that the file has.
func holdsAllOf(t *testing.T, value any, path string) {
	t.Helper()
	var saved, again any
	data, err := json.Marshal(value)
	if err != nil || json.Unmarshal(data, &again) != nil || json.Unmarshal(read(t, path), &saved) != nil || !covers(again, saved) {
		t.Errorf("%s reads as %.300s: %v", path, data, err)
	}
}

// covers is equality, but for keys that a later release adds to an object.
func covers(now, saved any) bool {
	if list, isList := saved.([]any); isList {
		current, isList := now.([]any)
		return isList && slices.EqualFunc(current, list, covers)
	}
	object, isObject := saved.(map[string]any)
	current, _ := now.(map[string]any)
	for key, value := range object {
		if !covers(current[key], value) {
			return false
		}
	}
	return isObject || reflect.DeepEqual(now, saved)
}
