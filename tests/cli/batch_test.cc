#include "tests/support/cli.h"

namespace stemma {
namespace {

using BatchTest = CliTest;

TEST_F(BatchTest, AnswersEachLineAndOutlivesErrors) {
  EXPECT_EQ(Ok({"batch", "--store", "s"},
               R"({"args":["commit","-","--doc","a"],"stdin":"kitten"}
{"args":["distance","a@1","-"],"stdin":"sitting"}

{"args":["edit","a","-"],"stdin":"{\"op\":\"delete\",\"from\":0,\"to\":9000000}\n"}
{"args":["edit","a","--delete","0:2"]}
{"args":["distance","a@1","a@2","--max","1"]}
{"args":["cat","a"]}
{"args":["show","b"]}
{"args":[1]}
[]
)"),
            R"({"status":0,"result":{"document":"a","version":1}}
{"status":0,"result":{"distance":3}}
{"status":2,"error":"line 1: range 0:9000000 is past the end of a@1 (6 characters))"
            R"("}
{"status":0,"result":{"versions":[{"version":2,"distance":null}]}}
{"status":1,"result":{"distance":null,"exceeds":1}}
{"status":2,"error":"cat cannot run in a batch"}
{"status":2,"error":"there is no document \"b\"","hint":"`stemma ls` lists the documents"}
{"status":2,"error":"each of \"args\" must be a string"}
{"status":2,"error":"expected a JSON object, not a JSON array"}
)");
}

TEST_F(BatchTest, AnIdleBatchLetsOthersWriteAndSeesWhatTheyWrote) {
  Commit("a", "one");
  EXPECT_EQ(Shell(R"(coproc stemma batch
ask() { echo "$1" >&"${COPROC[1]}"; read -r reply <&"${COPROC[0]}"; echo "$reply"; }
ask '{"args":["distance","a@1","a@head"]}'
stemma edit a --insert ++ --at 0
ask '{"args":["distance","a@1","a@head"]}'
ask '{"args":["edit","a","--delete","0:1"]}'
kill -KILL "$COPROC_PID"
stemma cat a)"),
            "{\"status\":0,\"result\":{\"distance\":0}}\na@2\n{\"status\":0,"
            "\"result\":{\"distance\":2}}\n"
            "{\"status\":0,\"result\":{\"versions\":[{\"version\":3,"
            "\"distance\":null}]}}\n+one");
}

}  // namespace
}  // namespace stemma
