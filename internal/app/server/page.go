package server

import (
	"cmp"
	"embed"
	"net/http"
	"path"
)

//go:embed page/*.html page/*.css page/*.js page/*.svg
var page embed.FS

func servePage(w http.ResponseWriter, r *http.Request) {
	name := cmp.Or(r.PathValue("file"), "index.html")
	content, err := page.ReadFile("page/" + name)
	if err != nil {
		notFound(w, r)
		return
	}
	file{mediaType(path.Ext(name)[1:]), content}.send(w, http.StatusOK)
}

// mediaType does not ask package mime, which on Windows may call a script plain text.
func mediaType(extension string) string {
	switch extension {
	case "html", "css", "csv":
		return "text/" + extension + "; charset=utf-8"
	case "js":
		return "text/javascript; charset=utf-8"
	case "svg":
		return "image/svg+xml"
	case "png", "gif":
		return "image/" + extension
	}
	return "application/" + extension
}
