// What we change in just-bash's minified bundle, by what each change brings about. The new code can call `mends`, which
// src/sandbox/shell/attach.ts fills in. Each place must be there as often as is said, so a new version fails the build.

/** A place, what is put there, and how often it is there if not once. `$&` stands for what was found. */
export type Change = [place: RegExp | string, replacement: string, count?: number];

const ENGINE: Record<string, Change> = {
  "its interpreter class is exported": [
    /var (\w+)=class\{ctx;constructor\(\w+,\w+\)\{this\.ctx=\{state:/,
    "export{$1 as Interpreter};$&",
  ],
  "its patterns are compiled by us": [
    "this._re2=zx(t,n)}catch(s){if(s instanceof it)",
    "this._re2=mends.compile(t,n)}catch(s){if(!1)",
  ],
  "its own copy of re2js is never started": [
    /("use strict";)\w+\(\);(\w+\(\);\w+\(\);\w+=1e6,\w+=64\*1024\*1024;)/,
    "$1$2",
  ],
  "texts are ordered by code point, as under LANG=C.UTF-8": [
    /((?:\w+\.)?\w+)\.localeCompare\(/,
    "mends.compareText($1,",
    11,
  ],
  "a search past the end of a text finds nothing": [
    "r=this._global?this._lastIndex:0;if(!n.find(r))",
    "r=this._global?this._lastIndex:0;if(r>t.length||!n.find(r))",
  ],
  "it makes a new matcher for each text": [/acquireMatcher\((\w+)\)\{/, "$&return this._re2.matcher($1);"],
};

const SHELL: Record<string, Change> = {
  "a list in a declaration keeps its words": [
    "s.push(e.parseWordFromString(h,!1,!1,!0))",
    "s.push({...e.parseWordFromString(h,!1,!1,!0),list:{target:f,elements:d}})",
  ],
  "we are told which variables are read": ["async function je(e,t,n=!0){", "$&mends.reading(e,t);"],
  "[[ =~ ]] takes a POSIX pattern": ["o=IO(s),", 'o=mends.fromPosix(s,!0,"bash"),'],
  "what is quoted in [[ =~ ]] stands for itself": [
    /n\.push\(Ui\(r\.value\)\);else if\(r\.type==="SingleQuoted"\)n\.push\(r\.value\);(.{50,80}?)n\.push\(s\)/,
    'n.push(mends.quoted(r.value));else if(r.type==="SingleQuoted")n.push(mends.quoted(r.value));$1n.push(mends.quoted(s))',
  ],
  "in its brackets too": [
    /(n\.push\(Ui\(s\)\)\}else )(n\.push\(await Tn\(e,r\)\))/,
    '$1if(r.type==="Glob")n.push(Ld(e,r.pattern).replace(/\\\\(.)/gs,(_,s)=>mends.quoted(s)));else $2',
  ],
  "&& and || may stand in a group of [[ =~ ]]": [
    "e.check(v.DBRACK_END)||e.check(v.AND_AND)||e.check(v.OR_OR)||",
    "n===0&&e.check(v.DBRACK_END,v.AND_AND,v.OR_OR)||",
  ],
  "so may every other operator": [
    /(value:"\}"\}\),r=a\.end\}else )(break\}return t\.length===0)/,
    '$1if(n>0){r=e.advance().end;t.push({type:"Literal",value:s.slice(o.start,r)})}else $2',
  ],
  "what is quoted in a pattern of case stands for itself": [
    "let u=await Be(e,c);D4(c)&&(u=On(u));",
    "let u=await M4(e,c);",
  ],
  "so does an escaped backslash in [[ == ]]": ["?s=await F4(e,t.right)", "?s=await M4(e,t.right)"],
  "brackets in case and [[ == ]] are read by us": [
    /let i=e\.indexOf\("\]",r\+1\);i!==-1\?\(n\+=e\.slice\(r,i\+1\),r=i\):n\+="\\\\\["/,
    "let[i,o]=mends.globBrackets(e,r);n+=i,r=o-1",
  ],
  "and so are those in an expansion": [
    /let o=FI\(e,s\);if\(o===-1\).{30,80}?s=o\+1\}/,
    "let[o,l]=mends.globBrackets(e,s);r+=o,s=l",
  ],
  "a pattern to remove is read as a whole": [
    /(async function is\(e,t,n,r,s\)\{).*?return i\}/,
    "$1return Ze(await M4(e,t),n,e.state.shoptOptions.extglob)}",
  ],
  "and so is a pattern to replace": [
    /(pattern_replacement"\);let i="",o=e\.state\.shoptOptions\.extglob;if\(n\.pattern\)).*?(let l=n\.replacement)/,
    "$1i=Ze(await M4(e,n.pattern),!0,o);$2",
  ],
  "an empty match in an expansion drops no character": [
    "l[0].length===0&&(o++,n.lastIndex",
    "l[0].length===0&&(n.lastIndex",
  ],
  "an empty value is replaced too": [
    "s&&l[0].length===0&&l.index===t.length||",
    "s&&t&&l[0].length===0&&l.index===t.length||",
  ],
  "nothing is replaced in a variable that is not set": [
    "let d=await Fw(e,l,s,fr,Tn)",
    'let d=a&&!l?"":await Fw(e,l,s,fr,Tn)',
  ],
  "the elements of an array are replaced as a variable is": [
    "m.push(g.replace(b,p))}catch{",
    "m.push(Wl(e,b,g,p,c.all))}catch(x){if(x instanceof C)throw x;",
  ],
  "so are they between other words": [
    "p=p.map(x=>w.replace(x,b))}catch{",
    "p=p.map(x=>Wl(e,x,w,b,m.all))}catch(x){if(x instanceof C)throw x",
  ],
  "and so are the arguments": ["Md(m,y.replace(w,p),g,e)", "Md(m,Wl(e,w,y,p,a.all),g,e)"],
  "in each of those a star matches a newline": [/(oe\(\w,\w\.all\?)"g":""\)/, '$1"gs":"s")', 4],
  "and an empty pattern matches nothing": ["function Wl(e,t,n,r,s){", '$&if(n._pattern==="")return t;'],
  "a brace opens a level of ${} only behind a dollar, in a word": ['$==="{"?x++:', '$==="{"&&s[o-1]==="$$"?x++:'],
  "and in a command substitution": ['U==="{"?z++:', 'U==="{"&&s[o-1]==="$$"?z++:'],
  "and in a default value": ['continue}i==="{"?s++:', 'continue}i==="{"&&t[r-1]==="$$"?s++:'],
  "$' is no quote in a here-document": [`if(m==="$"&&t[d+1]==="'"){`, `if(m==="$$"&&t[d+1]==="'"&&!i){`],
  "arithmetic takes numbers as large as a time in nanoseconds": [
    "return t>Number.MAX_SAFE_INTEGER?Number.MAX_SAFE_INTEGER:t}",
    "return t}",
  ],
  "arithmetic on bits has 64 of them": [
    /case"<<":return e<<t;case">>":return e>>t;(.*?)case"&":return e&t;case"\|":return e\|t;case"\^":return e\^t;/,
    `${["<<", ">>", "&", "|", "^"].map((sign) => `case"${sign}":return Number(BigInt.asIntN(64,BigInt(e)${sign}BigInt(${sign.length > 1 ? "t&63" : "t"})));`).join("")}$1`,
  ],
};

const GREP: Record<string, Change> = {
  "grep -o prints no empty match, and skips nothing behind one": [
    /(N\((?:D,re\+(ie)|O,Ae\+(Oe))\)),\w+\[0\]\.length===0&&t\.lastIndex\+\+/,
    "$2$3&&$1",
    2,
  ],
  "grep's patterns are read by us": [
    /case"extended":case"perl":\{if\(n=sm\(e\),.*?n=Qx\(n\);(.*?)\}break\}default:.*?break\}t\.wholeWord&&\(n=.*?`\)/,
    'case"perl":{n=mends.fromPerl(Kx(e));$1;break}default:n=mends.fromPosix(e,t.mode==="extended","grep")}t.wholeWord&&(n=mends.wholeWord(n))',
  ],
};

const SED: Record<string, Change> = {
  "sed's patterns are read by us": [
    'address:n,pattern:t.pattern||"",',
    'address:n,pattern:t.pattern?mends.fromPosix(t.pattern,this.extendedRegex,"sed"):"",',
  ],
  "those of addresses too, under -E as well": [
    "{pattern:t.pattern||t.value}",
    '{pattern:t.pattern?mends.fromPosix(t.pattern,this.extendedRegex,"sed"):""}',
  ],
  "sed takes a substitution's pattern as it is then": ["ku(o.extendedRegex?a:vu(a))", "a"],
  "and an address's": ["ku(vu(i))", "i"],
  "sed finds the end of brackets in a substitution": [
    /a==="\["&&!i\?\(i=!0,.*?:s\+=this\.advance\(\)\}\}/,
    'for(let end=a==="["?mends.sedBracketsEnd(this.input,this.pos):this.pos+1;this.pos<end;)s+=this.advance()}}',
  ],
  "and in an address": [
    /i==="\["&&!s\?\(s=!0,.*?:r\+=this\.advance\(\)\}\}/,
    'for(let end=i==="["?mends.sedBracketsEnd(this.input,this.pos):this.pos+1;this.pos<end;)r+=this.advance()}}',
  ],
  "sed's a, i and c take their text right behind a backslash": [
    /readTextCommand\(t,n,r\)\{/,
    "$&/^\\\\\\S/.test(this.input.substr(this.pos,2))&&this.advance();",
  ],
  "sed keeps an escaped backslash in a replacement": [
    /(this\.advance\(\)\):\w+\+=)"\\\\"(\):\w+===`\n`)/,
    '$1"\\\\\\\\"$2',
  ],
  "sed looks for the end of a range only after its first line": [
    /(\.startLine=\w+,\w+\.set\(\w+,\w+\),)(\w+\((\w+),\w+,\w+,\w+,\w+\)&&)/,
    "$1$3.pattern===void 0&&$2",
  ],
};

const AWK: Record<string, Change> = {
  "awk's length needs no parentheses": [
    'return{type:"variable",name:t}}throw',
    'return t==="length"?{type:"call",name:t,args:[]}:{type:"variable",name:t}}throw',
    2,
  ],
  "awk's int rounds towards zero": ["e.length===0?0:Math.floor(", "e.length===0?0:Math.trunc("],
  "awk's patterns are read by us": [
    /oe\((\w)((?:,"g")?\)(?=,a=Ta\(|;return Ta\(|\.exec\(r\);if\(o\)return t\.RSTART|\.test\(t\)\}catch\{return!1\}\}var wi|\.test\(et\(l\)\)))/,
    "oe(mends.fromAwk($1)$2",
    8,
  ],
  "slashes in a text are part of awk's pattern": [
    'return n.startsWith("/")&&n.endsWith("/")&&(n=n.slice(1,-1)),n}async function Gm',
    "return n}async function Gm",
  ],
  "awk's fields are cut by us": [
    /(function Ym\(e,t\)\{).*?\}/,
    '$1let f=mends.awkFields(t,e.FS,Fx+1);if(f.length>Fx)throw new C("field limit exceeded ("+Fx+")","array_elements");return f}',
  ],
  "so -F compiles no pattern": [",r=w0(s)", "", 2],
  "nor does an assignment to FS": ['case"FS":Jm(e,et(n))', 'case"FS":e.FS=et(n)'],
  "the fields of split are cut by us too": [
    /(let i=s\.name,o=t\.FS);if\(e\.length>=3\).*?;(let l=Object\.keys.*?)c=typeof o.*?;/,
    '$1,slashes=e[2]?.type==="regex";if(e[2])o=await $$a(e[2],n);$2c=mends.awkFields(r,o,a+1,slashes);',
  ],
  "split fills an array that a function was given": ["let i=s.name,o=t.FS", "let i=yo(t,s.name),o=t.FS"],
  "awk's sub and gsub change an element of an array": [
    /async function Gm\(e,t\)\{.*?else n\.vars\[e\]=t\}/,
    `async function Gm(e,t){return e?.type==="variable"?e:e?.type==="array_access"?{array:e.array,key:et(await t.evalExpr(e.key))}:{field:e?.type==="field"?Math.floor(Un(await t.evalExpr(e.index))):0}}
    function Zm(e,t){return et(e.name?La(t,e.name):e.array?Fa(t,e.array,e.key):Pa(t,e.field))}
    function Km(e,t,n){e.name?xi(n,e.name,t):e.array?_u(n,e.array,e.key,t):Mu(n,e.field,t)}`,
  ],
  "they assign nothing where nothing matched": [
    "return Km(i,a.value,t),",
    "return a.replacements&&Km(i,a.value,t),",
    2,
  ],
  "they take no empty match right behind another": [
    "let u=c.index??0;l++,",
    "let u=c.index??0;if(l&&u===o&&!c[0])continue;l++,",
  ],
  "awk -v sets FS, OFS and their kin": [
    "p.FS=s,p.vars=Object.assign(Object.create(null),i),",
    "p.FS=s;for(let name in i)xi(p,name,i[name]);",
  ],
  "awk takes assignments and - among its files": [
    'if(a.length>0)for(let S of a){let E;try{let A=t.fs.resolvePath(t.cwd,S);if((await n("input file stat"',
    `let sets=/^([A-Za-z_]\\w*)=(.*)/s;if(a.length>0)for(let S of a.every(S=>sets.test(S))?[...a,"-"]:a){let E,set=sets.exec(S);if(set){xi(p,set[1],ju(set[2]));continue}if(S==="-")E=fe(t.stdin);else try{let A=t.fs.resolvePath(t.cwd,S);if((await n("input file stat"`,
  ],
  "awk's sub keeps a backslash that escapes nothing": [
    /(\(\w+\.append\("\\\\"\),\w+\+=2\):\(\w+\.append\()(\w+\[\w+\+1\]\),\w+\+=2\))/,
    '$1"\\\\"+$2',
  ],
  "awk's printf does not read escapes a second time": [
    /(\}else if\()(\w+\[\w+\]==="\\\\"&&\w+\+1<\w+\.length\)\{let \w+=\w+\[\w+\+1\];switch\(\w+\)\{case"n":\w+\()/,
    "$1!1&&$2",
  ],
};

const OTHERS: Record<string, Change> = {
  "cut passes a line that has no delimiter": [
    "if(i&&!h.includes(n))continue;",
    'if(!h.includes(n)){i||f.append(h+"\\n");continue}',
  ],
  "cut keeps the order of the fields": ["let g=CS(m,u);", "let g=CS(m,u.sort((a,b)=>a.start-b.start));"],
  "expr takes a POSIX pattern": [
    /h=oe\(`\^\$\{d\}`\)\.match\(f\);h\?f=h\[1\]!==void 0\?h\[1\]:String\(h\[0\]\.length\):f="0"/,
    'h=oe(`^(?:${mends.fromPosix(d,!1,"sed")})`).match(f);f=d.includes("\\\\(")?h?.[1]??"":String(h?.[0].length??0)',
  ],
  "printf reads an escaped quote": ['case"E":n+="\\x1B",r+=2;break;', `$&case'"':case"'":n+=e[r+1],r+=2;break;`],
  "uniq -c pads as GNU's does": ["String(y).padStart(4)", "String(y).padStart(7)"],
  "xargs reads quotes, and runs its command for no input": [
    "else g=vA(f,p);if(g.length===0)return",
    "else g=mends.xargsItems(f,n!==null);if(g.length===0&&a)return",
  ],
};

/** All the changes. */
export const CHANGES = { ...ENGINE, ...SHELL, ...GREP, ...SED, ...AWK, ...OTHERS };
