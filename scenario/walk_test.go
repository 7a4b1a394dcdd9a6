package scenario

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca/internal/format/tree"
	"github.com/obca/obca/internal/model/builtin"
)

// plot is no part of the format. Its table is all that the test gives it.
type plot struct {
	Name   string
	Shape  Shape
	Rent   *float64
	Prices []float64
}

var prices = listOf[[]float64](length, "a list of prices", 0, 0)

func (p *plot) keys(w *walk) {
	key(w, "name", required, &p.Name, title, "")
	shapeKeys(w, &p.Shape, false)
	key(w, "rent", optional, &p.Rent, optionalSize, "By the day")
	key(w, "prices", nullable, &p.Prices, prices, "")
}

func TestEveryJobFollowsFromATable(t *testing.T) {
	plots, plane := listOf[[]plot](record((*plot).keys), "a list of plots", 0, 0), builtin.Spec{Dim: 2}
	load := func(source string) (read []plot, err error) {
		w := newWalk(reading, plane)
		if w.Root, err = tree.ParseJSON(source); err != nil {
			t.Fatal(err)
		}
		plots.read(w, w.Root, &read)
		if w.Err() != nil {
			return nil, w.Err()
		}
		w.job, w.dim = checking, 2
		if e := plots.check(w, &read); e != nil {
			return nil, e
		}
		return read, nil
	}
	const source = `[{"name":"a","circle":{"radius":1,"center":[2,3]},"rent":0,"prices":[4]},{"name":"b","point":[0,0]}]`
	read, err := load(source)
	if want := []plot{{"a", Ball{1, []float64{2, 3}}, new(0.0), []float64{4}}, {Name: "b", Shape: Point{0, 0}}}; err != nil || !reflect.DeepEqual(read, want) {
		t.Fatalf("%+v, %v", read, err)
	}
	copied := read
	plots.copy(newWalk(copying, plane), &copied)
	scribble(reflect.ValueOf(copied))
	if written := plots.write(newWalk(writing, plane), &read); string(written.JSON()) != source {
		t.Errorf("it is written as %s", written.JSON())
	}
	for change, want := range map[[2]string]string{
		{`"rent"`, `"rant"`}: `did you mean "rent"?`, {`"name":"b",`, ``}: `[1]: the key "name" is missing`,
		{`"point":[0,0]`, `"union":[{"point":[0,0],"height":1}]`}: "[1].union: only obstacles and bodies have a height",
		{`[4]`, `[0]`}: "[0].prices[0]: the value must be positive", {`[2,3]`, `[2]`}: "[0].circle.center: expected 2 numbers",
	} {
		if _, err := load(strings.Replace(source, change[0], change[1], 1)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	described, _ := json.Marshal(plots.schema(new(walk)))
	for _, want := range []string{`"rent":{"description":"By the day","minimum":0,"type":"number"}`, `"required":["name"]`, `{"required":["polygon"]}`} {
		if !strings.Contains(string(described), want) {
			t.Errorf("the schema lacks %s", want)
		}
	}
}

// populate gives a value to every field that a value reaches, but for those of an interface or a model in Go.
func populate(v reflect.Value) {
	switch v.Kind() {
	case reflect.Float64:
		v.SetFloat(1)
	case reflect.Interface:
		v.Set(reflect.ValueOf(Union{Point{1, 1}}))
	case reflect.Pointer:
		if v.Type().Elem().PkgPath() == reflect.TypeFor[Scenario]().PkgPath() || v.Type().Elem().Kind() == reflect.Float64 {
			v.Set(reflect.New(v.Type().Elem()))
			populate(v.Elem())
		}
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		populate(v.Index(0))
	case reflect.Map:
		value := reflect.New(v.Type().Elem()).Elem()
		populate(value)
		v.Set(reflect.MakeMap(v.Type()))
		v.SetMapIndex(reflect.ValueOf("a"), value)
	case reflect.Struct:
		for i := range v.NumField() {
			if v.Field(i).CanSet() {
				populate(v.Field(i))
			}
		}
	}
}

// A field that no table has would be shared by a clone, or lost to a member alone.
func TestEveryFieldIsInATable(t *testing.T) {
	var s, want Scenario
	populate(reflect.ValueOf(&s).Elem())
	populate(reflect.ValueOf(&want).Elem())
	scribble(reflect.ValueOf(s.Clone()))
	if !reflect.DeepEqual(s, want) {
		t.Errorf("a clone shares a field: %+v", s)
	}
	alone, member := reflect.ValueOf((&Scenario{Fleet: s.Fleet}).Alone(0)).Elem(), reflect.ValueOf(s.Fleet[0])
	for i := range member.NumField() {
		name := member.Type().Field(i).Name
		if !slices.Contains([]string{"Name", "Vehicle"}, name) && !reflect.DeepEqual(alone.FieldByName(name).Interface(), member.Field(i).Interface()) {
			t.Errorf("a member alone lacks its %s", name)
		}
	}
}
