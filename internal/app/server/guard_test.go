package server

import (
	"strings"
	"testing"
)

// Every request here goes to the test's own server: only the headers name others.
func TestOtherSitesAreRefused(t *testing.T) {
	f := serve(t, Config{})
	for _, c := range []struct {
		route   string
		headers []string
		code    int
	}{
		{"GET /", []string{"Host: localhost:9000"}, 200},
		{"GET /", []string{"Host: [::1]:9000"}, 200},
		{"GET /", []string{"Host: site.example"}, 403},
		{"GET /healthz", []string{"Host: localhost.site.example"}, 403},
		{"POST /v1/plan", []string{"Host: site.example", "Origin: http://site.example", "Sec-Fetch-Site: same-origin"}, 403},
		{"POST /v1/plan", []string{"Origin: " + f.URL()}, 200},
		{"POST /v1/plan", []string{"Origin: https://proxy.example", "Sec-Fetch-Site: same-origin"}, 200},
		{"POST /v1/plan", []string{"Origin: http://site.example"}, 403},
		{"POST /v1/plan", []string{"Origin: http://127.0.0.1:1"}, 403},
		{"POST /v1/plan", []string{"Origin: null"}, 403},
		{"OPTIONS /v1/plan", []string{"Origin: http://site.example"}, 403},
		{"GET /editor/catalogue", []string{"Sec-Fetch-Site: same-site"}, 403},
		{"GET /", []string{"Sec-Fetch-Site: cross-site", "Sec-Fetch-Dest: document"}, 200},
		{"GET /", []string{"Sec-Fetch-Site: cross-site", "Sec-Fetch-Dest: iframe"}, 403},
	} {
		a := f.ask(t.Context(), c.route, shortHop, c.headers...)
		if a.code != c.code {
			t.Errorf("%s with %q: got %d, want %d", c.route, c.headers, a.code, c.code)
		}
		if !strings.HasPrefix(a.header.Get("Content-Security-Policy"), "default-src 'none'") || a.header.Get("Access-Control-Allow-Origin") != "" {
			t.Errorf("%s with %q: got the headers %v", c.route, c.headers, a.header)
		}
	}
}

func TestATokenGuardsAllWork(t *testing.T) {
	const token = "0123456789abcdef"
	f := serve(t, Config{Token: token})
	for _, route := range []string{"POST /v1/plan", "POST /v1/check", "GET /editor/catalogue", "POST /editor/open", "POST /editor/plan", "POST /editor/export"} {
		for _, wrong := range []string{"", "Bearer", "Bearer " + token + "0", "Basic " + token, token} {
			f.ask(t.Context(), route, shortHop, "Authorization: "+wrong).expect(t, 401, "Bearer TOKEN")
		}
	}
	f.ask(t.Context(), "POST /v1/plan", shortHop, "Authorization: bearer "+token).expect(t, 200, `"status":"ok"`)
	for _, path := range []string{"/", "/editor/page/main.js", "/healthz", "/openapi.json"} {
		if a := f.ask(t.Context(), "GET "+path, "").expect(t, 200, ""); strings.Contains(a.body, token) {
			t.Errorf("%s gives the token away", path)
		}
	}
}
