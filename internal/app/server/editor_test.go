package server

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/obca/obca/internal/app/compose"
	"github.com/obca/obca/internal/format/pointcloud"
)

func TestTheCatalogueHasAnExampleOfEveryModel(t *testing.T) {
	f := serve(t, Config{})
	c := decoded[catalogue](t, f.ask(t.Context(), "GET /editor/catalogue", "").expect(t, 200, "wheelbase"))
	var shown []string
	for _, e := range c.Examples {
		f.ask(t.Context(), "POST /editor/open", e.Source).expect(t, 200, e.Title)
		shown = append(shown, decoded[struct{ Model string }](t, answer{body: string(e.Vehicle)}).Model)
	}
	for _, m := range c.Models {
		if !slices.Contains(shown, m.Name) {
			t.Errorf("the editor cannot switch to the model %s, which no example has", m.Name)
		}
	}
}

func TestATPCAPCaseOpens(t *testing.T) {
	serve(t, Config{}).ask(t.Context(), "POST /editor/open?name=Case0.csv", "0,0,0,9,0,0,1,3,0,5,1,5,1,6").expect(t, 200, `"name":"Case0"`)
}

func TestExportWritesEachFormat(t *testing.T) {
	f := serve(t, Config{Timeout: patience})
	body := pair(t, shortHop, f.ask(t.Context(), "POST /v1/plan", shortHop).body)
	for format, mark := range map[string]string{"yaml": "model: diffdrive", "csv": "t,x,y", "svg": "<svg", "png": "\x89PNG"} {
		if a := f.ask(t.Context(), "POST /editor/export?format="+format, body).expect(t, 200, mark); a.header.Get("Content-Type") != mediaType(format) {
			t.Errorf("%s is sent as %s", format, a.header.Get("Content-Type"))
		}
	}
	f.ask(t.Context(), "POST /editor/export?format=html", body).expect(t, 400, "html")
}

func TestNoRequestReadsASensorFile(t *testing.T) {
	folder := t.TempDir()
	image, cloud := filepath.Join(folder, "room.pgm"), filepath.Join(folder, "scan.pcd")
	if err := errors.Join(os.WriteFile(image, []byte("P2 1 1 255 254"), 0o600), os.WriteFile(cloud, pointcloud.Encode(nil), 0o600)); err != nil {
		t.Fatal(err)
	}
	f := serve(t, Config{Timeout: patience})
	naming := fmt.Sprintf(`{"vehicle": {"model": "diffdrive", "robot_radius": 1, "limits": {}}, "start": {}, "goal": {}, "obstacles": [{"cloud": {"file": %q}}]}`, cloud)
	for _, route := range []string{"POST /v1/plan", "POST /editor/open", "POST /editor/plan"} {
		f.ask(t.Context(), route, naming).expect(t, 400, "cannot be read from a file here")
	}
	for content, want := range map[string]string{
		naming: "cannot be read from a file here",
		fmt.Sprintf("{image: %q, resolution: 1, origin: [0, 0, 0], negate: 0, free_thresh: 0.2, occupied_thresh: 0.6}", image): "together",
	} {
		body, _ := json.Marshal(object{"files": []compose.File{{Name: filepath.Join(folder, "a.yaml"), Data: []byte(content)}}})
		f.ask(t.Context(), "POST /editor/import", string(body)).expect(t, 400, want)
	}
}
