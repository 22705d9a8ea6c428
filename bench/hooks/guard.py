import json
import re
import sys

command = json.load(sys.stdin)["tool_input"]["command"]
print(json.dumps({"deny": True} if re.search(r"git push.* (-f|--force)\b", command) else {}))
