package trajfile

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/model/builtin"
)

var car, _ = builtin.Lookup("car")

func knots() obca.Trajectory {
	return obca.Trajectory{
		T:      []float64{0, 1 / 3.0, 2 / 3.0},
		States: [][]float64{{691194.1, 2, 0.1, 0, 0}, {691194.2, 2, 0.1, 1 / 3.0, 1e-9}, {691194.3, 2, 0.1, 0, 0}},
		Inputs: [][]float64{{1, 0.5}, {-1, -0.5}},
	}
}

func TestOurOwnFilesReadBackExactly(t *testing.T) {
	var table bytes.Buffer
	if err := WriteCSV(&table, car.States, car.Inputs, knots()); err != nil {
		t.Fatal(err)
	}
	result, _ := json.Marshal(obca.Result{Version: 1, StateNames: car.States, InputNames: car.Inputs, Trajectory: knots()})
	for _, data := range [][]byte{table.Bytes(), result} {
		if track, err := Parse(data, "stdin", car); err != nil || !track.Complete || track.Sampled || !reflect.DeepEqual(track.Trajectory, knots()) {
			t.Errorf("%s: got %+v, %v", data, track, err)
		}
	}
}

func TestSamplesAreNotTakenForKnots(t *testing.T) {
	samples := knots()
	samples.T = []float64{0, 0.1, 0.137}
	var table bytes.Buffer
	if err := WriteCSV(&table, car.States, car.Inputs, samples); err != nil {
		t.Fatal(err)
	}
	if track, err := Parse(table.Bytes(), "a.csv", car); err != nil || !track.Sampled || !slices.Equal(track.Names, car.States) {
		t.Errorf("got %+v, %v", track, err)
	}
}

func TestPosesAsOtherPlannersWriteThem(t *testing.T) {
	want := obca.Trajectory{T: []float64{0, 0.5}, States: [][]float64{{1.5, 2, 0}, {2.5, -3, math.Pi / 2}}}
	var tpcap bytes.Buffer
	if err := WriteTPCAP(&tpcap, want); err != nil {
		t.Fatal(err)
	}
	for _, source := range []string{
		tpcap.String(),
		`{"state_names": ["X", "y", "yaw"], "t": [0, 0.5], "states": [[1.5, 2, 0], [2.5, -3, 1.5707963267948966]]}`,
		"Run 7\n\nTime;X;Y;Heading\r\n0;1,5;2;0\r\n0,5;2,5;-3;1,5707963267948966\r\n",
		"note,theta [deg],y (cm),x_m,time_ms\nfirst row,0,200,1.5,0\nlast,90,-300,2.5,500",
		"clock,pose,,\nt,x,y,yaw\ns,m,m,deg\n0,1.5,2,0\n0.5,2.5,-3,90",
		"# t x y yaw_deg\n0 1.5 2 0\n0.5 2.5 -3 90",
		",t,x,y,yaw_deg,a,b,c,d,e,f\n0,1700000000,1.5,2,0,a,b,c,d,e,f\n1,1700000000.5,2.5,-3,90,a,b,c,d,e,f",
	} {
		track, err := Parse([]byte(source), "a.csv", car)
		if err != nil || track.Complete || !slices.Equal(track.Names, car.States[:3]) || !reflect.DeepEqual(track.Trajectory, want) {
			t.Errorf("%q: got %+v, %v", source, track, err)
		}
	}
}

func TestQuaternionsUnixTimesAndPaths(t *testing.T) {
	for source, times := range map[string][]float64{
		"t,x,y,qx,qy,qz,qw\n0,1,2,0,0,0,1\n0.5,3,4,0,0,-0.7071,-0.7071": {0, 0.5},
		"%time,field.pose.position.x,field.pose.position.y,field.pose.orientation.z,field.pose.orientation.w\n1766000000000000000,1,2,0,1\n1766000000500000000,3,4,0.7071,0.7071": {0, 0.5},
		"stamp,x,y,yaw_deg\n1766000000000,1,2,0\n1766000000500,3,4,90":       {0, 0.5},
		"t,x,y,yaw_deg\n0,1,2,0\n-1e-10,3,4,90":                              {0, -1e-10},
		"x,y,yaw_deg\n1,2,0\n3,4,90":                                         nil,
		`{"t": [0, 0.5], "states": [[1, 2, 0], [3, 4, 1.5707963267948966]]}`: {0, 0.5},
		`{"states": [[1, 2, 0], [3, 4, 1.5707963267948966]]}`:                nil,
	} {
		track, err := Parse([]byte(source), "a", car)
		if err != nil || !slices.Equal(track.T, times) || !reflect.DeepEqual(track.States, [][]float64{{1, 2, 0}, {3, 4, math.Pi / 2}}) {
			t.Errorf("%q: got %+v, %v", source, track, err)
		}
	}
	// A turn by 0.5 about z, then 0.2 about x, then −0.3 about y.
	drone, _ := builtin.Lookup("quadcopter")
	a, b, c, d, e, f := math.Cos(0.25), math.Sin(0.25), math.Cos(0.1), math.Sin(0.1), math.Cos(-0.15), math.Sin(-0.15)
	source := fmt.Sprintf("t x y z qx qy qz qw\n0 0 0 0 %v %v %v %v", a*d*e-b*c*f, a*c*f+b*d*e, b*c*e+a*d*f, a*c*e-b*d*f)
	track, err := Parse([]byte(source), "a", drone)
	if err != nil || !slices.EqualFunc(track.States[0], []float64{0, 0, 0, 0.2, -0.3, 0.5}, func(x, y float64) bool { return math.Abs(x-y) < 1e-12 }) {
		t.Errorf("got %+v, %v", track, err)
	}
}

func TestACustomVehiclesOwnNamesComeFirst(t *testing.T) {
	custom := builtin.Spec{Dim: 2, States: []string{"Vx", "v_m", "v", "V", "theta", "x"}, Inputs: []string{"u"}}
	track, err := Parse([]byte("t,x,theta_deg,V,v,v_m,vx\n0,6,180,4,3,2,1"), "a.csv", custom)
	if err != nil || !slices.Equal(track.Names, custom.States) || !slices.Equal(track.States[0], []float64{1, 2, 3, 4, math.Pi, 6}) {
		t.Errorf("got %+v, %v", track, err)
	}
	if track, err = Parse([]byte("t,x,theta\n0,1,2"), "a.csv", custom); err != nil || !slices.Equal(track.Names, custom.States[4:]) {
		t.Errorf("with poses alone: got %+v, %v", track, err)
	}
}

func TestDegreesWithoutAUnitGetAWarning(t *testing.T) {
	track, err := Parse([]byte("0,0,0,0\n1,1,1,45"), "a.csv", car)
	if err != nil || len(track.Warnings) != 1 || !strings.Contains(track.Warnings[0], "degrees") {
		t.Errorf("got %+v, %v", track, err)
	}
}

func TestFaultsNameTheLineAndTheCause(t *testing.T) {
	for source, want := range map[string]string{
		"t,x,y\n0,1,2":                               `a:1: there is no column "yaw"`,
		"t,x,y,qz,qw\n0,1,2,0,0":                     "a:2: the quaternion's length",
		"time_from_start,x,y,yaw\n0,1,2,3":           "may be the time",
		`{"times": [0], "states": [[0, 0, 0]]}`:      "may be the time",
		"t,x,y,yaw":                                  "a:1: there are no rows",
		"t,x,y,yaw\n1,1,2,3\n0,1,2,3":                "a:3: times must increase",
		"t,x,y,yaw\nNaN,NaN,2,3\n1,1,2,3":            "a:2: column 1 (t)",
		"t,x,y,yaw\n,,NaN,NaN\n1,1,2,3":              "a:2: column 1 (t)",
		"t,x,y,yaw\n0,1,2":                           "a:2: column 4 (yaw)",
		"t,x,y,yaw\n0,1,5,2,3":                       "a:2: the row has 5 cells",
		"t,x (ft),y,yaw\n0,1,2,3":                    `unknown unit "ft"`,
		"t,x,y,yaw,heading\n0,1,2,3,3":               "columns 4 and 5 both give yaw",
		"a,b,c,d\n0,1,2,3":                           "a:1: these are not column names",
		"0,1,2,3,4":                                  "without a row of column names",
		strings.Repeat("0,0,0,0\n", MaxKnots+1):      "more than the limit",
		`{"status": "failed"}`:                       "there is no trajectory",
		`{"version": 2, "t": [0]}`:                   "not version 2",
		`{"vehicle": {}}`:                            "this is a scenario",
		`{"t": [0], "state_names": ["z"]}`:           "is for another vehicle",
		`{"t": [0], "input_names": ["z"]}`:           "another vehicle",
		`{"t": [0], "states": [[1, 2]]}`:             "states[0]: expected 5 numbers",
		`{"t": [0], "states": [[null, 0, 0, 0, 0]]}`: "states[0][0]: expected a number",
		`{"t": [0, 1], "states": [[0, 0, 0, 0, 0]]}`: "expected 2 rows",
	} {
		if _, err := Parse([]byte(source), "a", car); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50q: got %v, want %q", source, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("title\nt;x [m];y;yaw_deg\ns;;;\n0;1,5;2;0\n1;2;3;4")
	f.Add("t,x,y,yaw,speed,steer,accel,steer_rate\n0,0,0,0,0,0,1,0\n1,0.5,0,0,1,0,,")
	f.Add(`{"t":[0,1],"states":[[0,0,0,0,0],[1,0,0,0,0]],"inputs":[[0,0]]}`)
	f.Fuzz(func(t *testing.T, source string) {
		if last, err := ParseWarmStart([]byte(source), "a", car); err == nil && len(last.Inputs) != max(len(last.T)-1, 0) {
			t.Errorf("the warm start's rows do not line up: %+v", last)
		}
		track, err := Parse([]byte(source), "a", car)
		if err != nil {
			return
		}
		if len(track.T) > 0 && len(track.States) != len(track.T) || len(track.States[0]) != len(track.Names) || track.Complete && len(track.Inputs) != len(track.T)-1 {
			t.Errorf("the rows do not line up: %+v", track)
		}
	})
}
