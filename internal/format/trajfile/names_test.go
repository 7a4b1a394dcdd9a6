package trajfile

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

// fleetCSV gives each member its place as its first x.
func fleetCSV(t *testing.T, names []string) (*scenario.Scenario, []byte) {
	s, _ := scenario.Example("reverse-parking")
	var members []*obca.Result
	var paths []obca.Trajectory
	for i, name := range names {
		path := knots()
		path.States[0][0] = float64(i)
		s.Fleet, paths = append(s.Fleet, scenario.Member{Name: name}), append(paths, path)
		members = append(members, &obca.Result{Name: name, StateNames: car.States, InputNames: car.Inputs})
	}
	var out bytes.Buffer
	if err := WriteFleetCSV(&out, members, paths); err != nil {
		t.Fatal(err)
	}
	return s, out.Bytes()
}

func expectMembers(t *testing.T, s *scenario.Scenario, data []byte) {
	t.Helper()
	track, err := ParseFor(data, "fleet.csv", s)
	if err != nil {
		t.Fatalf("%v in\n%s", err, data)
	}
	for i, m := range track.Members {
		if m.States[0][0] != float64(i) {
			t.Errorf("%q has another's rows", s.Fleet[i].Name)
		}
	}
}

var awkwardNames = []string{
	"=1+1", "'=1+1", "+a", "-b", "@c", "＝1", "#7", " pad ", " pad", "pad", "pad ", "a\nb", "a\r\nb", "\t=1", "a\u00a0b", "a b", "7", "007", "1e3", "1-2",
	"vehicle", "s", "'", `"`, `'"pad "`, `a "b"`, "a,b", "a|b", " ", "\x00", "a;=1+1",
}

func TestEveryNameStaysTextAndComesBack(t *testing.T) {
	s, data := fleetCSV(t, awkwardNames)
	expectMembers(t, s, data)
	rows, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows {
		if strings.ContainsAny(row[0][:1], "=+-@#\t\r ") || row[0] == "007" || row[0] == "'7" || row[0] == "'pad" {
			t.Errorf("a name is written as %q", row[0])
		}
	}
}

func TestBareNamesAreReadToo(t *testing.T) {
	names := []string{"#7", "=1+1", "'=1+1", " pad ", "007", "a;b"}
	s, _ := fleetCSV(t, names)
	rows := [][]string{{"vehicle", "t", "x", "y", "yaw"}, {"# a comment"}}
	for i, name := range names {
		rows = append(rows, []string{name, "0", fmt.Sprint(i), "0", "0"}, []string{name, "1", "9", "0", "0"})
	}
	var out bytes.Buffer
	if err := csv.NewWriter(&out).WriteAll(rows); err != nil {
		t.Fatal(err)
	}
	expectMembers(t, s, out.Bytes())
}

func FuzzNames(f *testing.F) {
	for pair := range slices.Chunk(awkwardNames[1:], 2) {
		f.Add(pair[0], pair[1])
	}
	f.Fuzz(func(t *testing.T, a, b string) {
		if a != b && a != "" && b != "" {
			s, data := fleetCSV(t, []string{a, b})
			expectMembers(t, s, data)
		}
	})
}
