package draft

import (
	"fmt"
	"strings"
	"testing"

	"github.com/go-kit/log"

	"codearts_repo_exporter/client"
	"codearts_repo_exporter/client/auth"
	"codearts_repo_exporter/internal/simulator"
	"codearts_repo_exporter/internal/testkit"
)

// No listing has these two. Any other project that is not listed has been deleted.
var stillThere, behindAFirewall = id(101), id(102)

// readUnlisted asks the simulator, since only the client can say what a reply means.
func readUnlisted(t *testing.T, projectID string) *client.Error {
	t.Helper()
	api := simulator.New(simulator.Project{ID: stillThere})
	api.SetFaults(simulator.OnProject(behindAFirewall, simulator.Reply(403, "<title>Blocked</title>")))
	address, stop, err := api.Listen(t.Context())
	testkit.Must(t, err)
	defer stop()
	endpoint, err := client.ParseEndpoint(address)
	testkit.Must(t, err)
	network, err := client.NewHTTPTransport(nil, 1)
	testkit.Must(t, err)
	transport := client.NewTransport(client.TransportOptions{HTTP: network})
	credentials, _, err := auth.Choose(auth.Options{TokenFile: testkit.File(t, "token", simulator.Token)}, transport, log.NewNopLogger())
	testkit.Must(t, err)
	_, _, err = client.New(transport, client.Options{Endpoint: endpoint, Credentials: credentials}).MemberSettings(t.Context(), projectID)
	return client.AsError(err)
}

func TestOnlyAProjectThatIsGoneLosesItsExceptions(t *testing.T) {
	deleted := id(100)
	var given strings.Builder
	given.WriteString(noRoles + "exceptions:\n")
	for _, projectID := range []string{deleted, stillThere, behindAFirewall} {
		fmt.Fprintf(&given, "- {project: %s, role: Viewer, until: 2027-01-01, reason: x}\n", projectID)
	}
	d := draftedWith(t, Options{PruneMissing: true}, given.String(), syncing("shop"))
	testkit.Lacks(t, d.Text, deleted)
	testkit.Contains(t, d.Text, stillThere, behindAFirewall)
	testkit.Contains(t, strings.Join(strings.Fields(d.Changes()), " "),
		"since they can still be read: 1 "+stillThere+" (Viewer) Fix: A listing can miss",
		"a read failed (forbidden) and does not show that they are gone: 1 "+behindAFirewall+" (Viewer) Fix: A proxy, firewall",
		"removed 1 exception.")
	testkit.Lacks(t, d.Changes(), "draft --prune removes")
}
