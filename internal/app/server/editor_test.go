package server

import (
	"slices"
	"testing"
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
