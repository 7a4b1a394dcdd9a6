package table

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func readNumbers(source string) (values [][]float64, err error) {
	t, err := Parse(source)
	if err != nil {
		return nil, err
	}
	_, body := t.Split()
	numbers := NumbersOf(body)
	for _, row := range body {
		var read []float64
		for _, cell := range row.Cells {
			v, err := numbers.Read(cell)
			if err != nil {
				return nil, err
			}
			read = append(read, v)
		}
		values = append(values, read)
	}
	return values, nil
}

func TestDialectsReadTheSame(t *testing.T) {
	want := [][]float64{{0, -1.5, 2}, {1, 1234.25, 3}}
	for _, source := range []string{
		"0,-1.5,2\n1,1234.25,3",
		"Run 7, again\n\nt,x,y\n0, -1.5, 2,\n  \n# half way\n1, 1234.25, 3,\n,,,\n",
		"sep=;\n0;-1,5;2\n1;1234,25;3\n;;\n",
		"0;-1,5;2\n1;1.234,25;3",
		"0;-1,5;2\n1;1 234,25;3",
		"0;-1,5;2\n1;1234.25;3",
		"0\t-1,5\t2\n1\t1234,25\t3",
		`"0","-1,5","2"` + "\n" + `"1","1234,25","3"`,
		"0,−1.5,2\n1,\"1,234.25\",3",
		"  0   -1.5e0  2\n  1  1234.25  3",
	} {
		if got, err := readNumbers(source); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %v, %v", source, got, err)
		}
	}
}

func TestDoubtfulNumbersAreRefused(t *testing.T) {
	for source, want := range map[string]string{
		"1;1,234;2":                     "ambiguous",
		"1,5;1.234;2":                   "ambiguous",
		"#N/A,1,2\n1,2,3":               `"#N/A"`,
		"1,2,3\n#DIV/0!,1,2":            `"#DIV/0!"`,
		"1,,3":                          "found nothing",
		"(1.5),(2),3":                   "minus sign",
		strings.Repeat(",", MaxCells+1): "limit",
	} {
		if _, err := readNumbers(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %q", source, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, source := range []string{"a title\nt;x\n0;1,5\n", "sep=|\n1|2", "# note\n\"1,5\"\t2\n", "1 2\n3 4"} {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		rows, _ := readNumbers(source)
		for _, v := range slices.Concat(rows...) {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				t.Fatalf("it read %v", v)
			}
		}
	})
}
