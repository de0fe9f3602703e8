"""A small file of homonyms, and a list driven over HTTP."""

import csv
import io
import time


def place(id, heading, *more, status="n"):
    return "\n".join([f"LDR 00000{status}x##c2200000###450#", f"001 {id}", f"215 ##$a{heading}", *more, "", ""])


BOSTON_US = place("boston-us", "Бостон, город (США)", "123 ##$dw0710400$ew0710400$fn0422100$gn0422100")
OTHERS = "".join(
    [
        place("boston-uk", "Бостон, город (Великобритания)", "123 ##$dw0000100$ew0000100$fn0525800$gn0525800"),
        place("brest-by", "Брест, город (Белоруссия)"),
        place("brest-fr", "Брест, город (Франция)"),
        place("tver", "Тверь, город", "123 ##$de0355400$ee0355400$fn0565100$gn0565100"),
        place("pushkin-town", "Пушкин, город"),
        "LDR 00000nx##a2200000###450#\n001 pushkin\n200 #1$aПушкин$bА. С.$f1799-1837\n\n",
    ]
)
HOMONYMS = BOSTON_US + OTHERS
REPLACED = place(
    "boston-us", "Бостон, город (США)", "835 ##$aЗаменён$bБостон, город (Массачусетс)", status="d"
) + place("boston-ma", "Бостон, город (Массачусетс)")
DELETED = place("boston-us", "Бостон, город (США)", status="d")


class Job:
    def __init__(self, client, text="", *, url=None, name="list.csv", **parameters):
        self.client = client
        if not url:
            reply = client.post("/lists", params={"name": name, **parameters}, content=text.encode())
            assert reply.status_code == 201, reply.text
            url = f"/lists/{reply.json()['job']}"
        self.url = url

    def state(self):
        return self.client.get(self.url).raise_for_status().json()

    def until(self, condition):
        deadline = time.monotonic() + 600
        while not condition(state := self.state()):
            assert state["state"] != "failed" and time.monotonic() < deadline, state
            time.sleep(0.05)
        return state

    def start(self, **choices):
        self.client.post(f"{self.url}/start", json=choices).raise_for_status()
        return self

    def run(self, **choices):
        self.start(**choices).until(lambda state: state["state"] == "done")
        return self

    def rows(self):
        verdicts = ["match", "linked", "doubtful", "conflict", "none"]
        found = self.client.get(f"{self.url}/rows", params={"verdict": verdicts, "limit": 100}).json()["rows"]
        return {row["row"]: row for row in found}

    def answers(self):
        return [row["id"] or row["verdict"] for row in self.rows().values()]

    def put(self, row, id, headers=None, **more):
        return self.client.put(f"{self.url}/rows/{row}", json={"id": id, **more}, headers=headers)

    def decide(self, *arguments, **more):
        reply = self.put(*arguments, **more)
        assert reply.status_code == 200, reply.text
        return reply.json()

    def downloaded(self):
        table = self.client.get(f"{self.url}/download").raise_for_status().content.decode("utf-8-sig")
        return list(csv.DictReader(io.StringIO(table)))
