package tree

import (
	"fmt"
	"strings"
	"testing"
)

func TestAPackedArrayReadsAsItsLists(t *testing.T) {
	for source, want := range map[string]string{
		`"dtype": "int8", "shape": [2, 2], "base64": "AP9kBQ=="`:        "[[0 -1] [100 5]] <nil>",
		`"dtype": "uint8", "shape": [1, 4], "base64": "AP9kBQ=="`:       "[[0 255 100 5]] <nil>",
		`"dtype": "float32", "shape": [1, 1], "base64": "AADAPw=="`:     "[[1.5]] <nil>",
		`"dtype": "float64", "shape": [1, 1], "base64": "AAAAAAAABMA="`: "[[-2.5]] <nil>",
		`"dtype": "float32", "shape": [1, 1], "base64": "AADAfw=="`:     "[0][0]: expected a finite number",
		`"dtype": "int8", "shape": [1e9, 1e9], "base64": "AA=="`:        "but there are 1",
		`"dtype": "int8", "shape": [1e9, 0], "base64": ""`:              "positive sizes",
		`"dtype": "int9", "shape": [1], "base64": "AA=="`:               "dtype: unknown value",
		`"dtype": "int8", "shape": [1], "base64": "?"`:                  "illegal base64",
		`"dtype": "int8", "base64": "AA=="`:                             `"shape" is missing`,
	} {
		root, err := ParseJSON("{" + source + "}")
		if err != nil {
			t.Fatal(err)
		}
		r := &Reader{Root: root}
		if got := fmt.Sprint(Each(r, root, "rows", r.Numbers), r.Err()); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", source, got, want)
		}
	}
}
