// Built from ../main.js. It holds Preact and htm, whose licences are in ../vendor/.
var ac=Object.defineProperty;var Or=e=>t=>{var o=e[t];if(o)return o();throw new Error("Module not found in bundle: "+t)};var _=(e,t,o)=>()=>{if(o)throw o[0];try{return e&&(t=e(e=0)),t}catch(n){throw o=[n],n}};var ne=(e,t)=>{for(var o in t)ac(e,o,{get:t[o],enumerable:!0})};function ht(e){e&&e.parentNode&&e.remove()}function Dr(e,t,o){var n,r,i,a={},c=arguments.length;for(i in t)i=="key"?n=t[i]:i=="ref"&&typeof e!="function"?r=t[i]:a[i]=t[i];return c>2&&(a.children=c>3?$n.call(arguments,2):o),Jt(e,a,n,r,null)}function Jt(e,t,o,n,r){var i={type:e,props:t,key:o,ref:n,__k:null,__:null,__b:0,__e:null,__c:null,constructor:Kt,__v:r||++Pr,__i:-1,__u:0};return!r&&U.vnode&&U.vnode(i),i}function Oo(e){return e.children}function So(e,t){this.props=e,this.context=t,this.__g=0}function gt(e,t){if(t!=null){for(var o;t<e.__k.length;t++)if((o=e.__k[t])&&o.__e)return o.__e;if(typeof e.type!="function"||e.props.__P)return null}return e.__&&gt(e.__,e.__i+1)}function Rr(e){(8&e.__g||(e.__g|=8,ot.push(e),Co++))&&pn==U.debounceRendering||((pn=U.debounceRendering)||queueMicrotask)(Lr)}function Lr(){try{for(var e,t,o,n,r,i,a,c=1;ot.length;)if(U.__k&&U.__k(),ot.length>c&&ot.sort(Nr),e=ot.shift(),c=ot.length,e&&8&e.__g&&(r=e.__P)&&(n=(t=e.__v).__e,i=[],a=[],(o=_t({constructor:Kt},t)).__v=t.__v+1,U.vnode&&U.vnode(o),fn(r,o,t,e.__n,r.namespaceURI,32&t.__u?[n]:null,i,n||gt(t),32&t.__u,a),o.__v=t.__v,o.__.__k[o.__i]=o,jr(i,o,a),t.__=t.__e=null,o.__e!=n))for(;(o=o.__)&&o.__c&&!o.props.__P;)o.__e=null,o.__k.some(function(l){return l&&(o.__e=l.__e)})}finally{(Co=ot.length)&&(pn||queueMicrotask)(Lr)}}function Fr(e,t,o,n,r,i,a,c,l,p,m){var d,$,u,h,S,w,O,T=n.__k||Eo;for(Mr(t)||(t=[t]),l=pc(o,t,T,l,w=t.length),d=0;d<w;d++)(u=o.__k[d])!=null&&($=~u.__i&&T[u.__i]||To,u.__i=d,O=fn(e,u,$,r,i,a,c,l,p,m),h=u.__e,($.ref!=u.ref||8&$.__u)&&($.ref&&hn($.ref,null,u,$),u.ref&&m.push(u.ref,u.__c||h,u)),S=S||h,!(4&u.__u)||u.__v&&l&&l==$.__e&&typeof u.type=="function"?typeof u.type=="function"&&O!==void 0?l=O:h&&(l=h.nextSibling):l=Br(u,l,e,!$.__v),$.__&&($.__=$.__e=null),u.__u&=-21);return o.__e=S,l}function pc(e,t,o,n,r){var i,a,c,l,p,m,d,$,u,h=o.length,S=h,w=0,O=0,T=e.__k=Array(r);for(i=0;i<r;i++)(a=t[i])!=null&&typeof a!="boolean"&&typeof a!="function"?(typeof a!="object"||a.constructor===String?a=T[i]=Jt(null,a):Mr(a)?a=T[i]=Jt(Oo,{children:a}):a.constructor===Kt&&a.__b?a=T[i]=Jt(a.type,a.props,a.key,a.ref,a.__v):T[i]=a,l=i+w,a.__=e,a.__b=e.__b+1,c=null,~(p=a.__i=mc(a,o,l,S))&&(S--,(c=o[p])&&(c.__u|=2)),c&&c.__v?(a.__u|=16,p==l-1?w--:p==l+1?w++:p!=l&&(p>l?w--:w++,O=1)):(~p||(r>h?w--:r<h&&w++),typeof a.type!="function"&&(a.__u|=4))):T[i]=null;if(O){for(m=[],d=[],i=0;i<r;i++)if((a=T[i])&&16&a.__u){for(w=0,$=m.length;w<$;)m[u=w+$>>1]<a.__i?w=u+1:$=u;m[w]=a.__i,d[i]=w+1}for(w=m.length;i--;)d[i]&&(d[i]==w?w--:T[i].__u|=4)}if(S)for(i=0;i<h;i++)!(c=o[i])||2&c.__u||(c.__e==n&&(n=gt(c)),_n(c,c));return n}function Br(e,t,o,n){var r,i,a,c,l;if(typeof e.type=="function"){if(e.props.__P)return t;if(r=e.__k)for(i=0;i<r.length;i++)(a=r[i])&&(a.__=e,t=Br(a,t,o,!1));return t}for(t&&!t.parentNode&&(t=gt(e))&&!t.parentNode&&(t=null),c=e.__e,l=t;l&&l.nodeType==8;)l=l.nextSibling;for(c!=l&&(!n&&o.moveBefore&&c.parentNode?o.moveBefore(c,t):o.insertBefore(c,t||null)),t=c;(t=t&&t.nextSibling)&&t.nodeType==8&&!t.data.startsWith("$s"););return t}function mc(e,t,o,n){var r,i=e.key,a=e.type,c=t[o],l=c&&!(2&c.__u);if(c===null&&i==null||l&&i==c.key&&a==c.type)return o;if(n>(l?1:0)){for(r=o-1;r>=0;r--)if((c=t[r])&&!(2&c.__u)&&i==c.key&&a==c.type)return r;for(r=o+1;r<t.length;r++)if((c=t[r])&&!(2&c.__u)&&i==c.key&&a==c.type)return r}return-1}function Ar(e,t,o){o==null&&(o=""),t[0]=="-"?e.setProperty(t,o):e[t]=o}function wo(e,t,o,n,r){var i,a;if(t=="style")if(typeof o=="string")e.style.cssText=o;else{if(typeof n=="string"&&(e.style.cssText=n=""),n)for(t in n)o&&t in o||Ar(e.style,t);if(o)for(t in o)n&&o[t]===n[t]||Ar(e.style,t,o[t])}else if(t[0]=="o"&&t[1]=="n")typeof o!="function"&&(o=null),(e.__e||(e.__e={}))[t]=o,o&&typeof n=="function"||(a=mn[t]||(mn[t]=dc(t)),(e.__a||(e.__a={}))[t]=dn,i=t!=(t=t.replace(Ir,"$1")),(t=t.slice(2))[0]<"a"&&(t=t.toLowerCase()),o?e.addEventListener(t,a,i):e.removeEventListener(t,a,i));else{if(r=="http://www.w3.org/2000/svg")t=t.replace(/xlink(H|:h)/,"h").replace(/sName$/,"s");else if(t!="width"&&t!="height"&&t!="href"&&t!="list"&&t!="form"&&t!="tabIndex"&&t!="download"&&t!="rowSpan"&&t!="colSpan"&&t!="role"&&t!="popover"&&t in e)try{return void(e[t]=o??"")}catch{}if(typeof o=="function")return;o==null||o===!1&&t[4]!="-"?e.removeAttribute(t):e.setAttribute(t,t=="popover"&&o==1?"":o)}}function dc(e){return function(t){var o=this.__e;if(o){if(o=o[e],t[xo]==null)t[xo]=dn++;else if(t[xo]<this.__a[e])return;return o(U.event?U.event(t):t)}}}function fn(e,t,o,n,r,i,a,c,l,p){var m,d,$,u,h,S,w,O,T,G,B,Ue,L,me,q,Oe,xe,ie,Re=t.type;if(t.constructor!==Kt)return null;128&o.__u&&(l=32&o.__u,m=o.__c.__z)&&(t.__u|=l,d=i=[],m.nodeType==8?c=ko(m,i):i.push(m),c=i[0]||c),(m=U.__b)&&m(t);e:if(typeof Re=="function"){$=a.length;try{if(O=t.props,T=(m=Re.prototype)&&m.render,G=(m=Re.contextType)&&n[m.__c],B=m?G?G.props.value:m.__:n,(u=o.__c)?(t.__c=u,2&u.__g&&(u.__g|=1)):(T?t.__c=u=new Re(O,B):(t.__c=u=new So(O,B),u.constructor=Re,u.render=fc),G&&G.sub(u),u.state||(u.state={}),u.__n=n,u.__g|=8,u.__h=[],u.__k=[]),T&&(u.__s||(u.__s=u.state),Re.getDerivedStateFromProps&&(u.__s==u.state&&(u.__s=_t({},u.__s)),_t(u.__s,Re.getDerivedStateFromProps(O,u.__s)))),h=u.props,S=u.state,u.__v=t,o.__c){if(O!==h&&T&&!Re.getDerivedStateFromProps&&u.componentWillReceiveProps&&u.componentWillReceiveProps(O,B),t.__v==o.__v&&!(8&u.__g)||!(4&u.__g)&&u.shouldComponentUpdate&&u.shouldComponentUpdate(O,u.__s,B)===!1){t.__v!=o.__v&&(u.props=O,u.state=u.__s,u.__g&=-9),t.__e=o.__e,t.__k=o.__k,t.__k.some(function(Ie){Ie&&(Ie.__=t)}),Eo.push.apply(u.__h,u.__k),u.__k=[],u.__h.length&&a.push(u),c=gt(o);break e}u.componentWillUpdate&&u.componentWillUpdate(O,u.__s,B),T&&u.componentDidUpdate&&u.__h.push(function(){u.componentDidUpdate(h,S,w)})}else T&&!Re.getDerivedStateFromProps&&u.componentWillMount&&u.componentWillMount(),T&&u.componentDidMount&&u.__h.push(u.componentDidMount);u.context=B,u.props=O,u.__P=e,u.__g&=-5,Ue=U.__r,L=T?1:25;do u.__g&=-9,Ue&&Ue(t),m=u.render(u.props,u.state=u.__s,u.context);while(8&u.__g&&--L);T&&(Eo.push.apply(u.__h,u.__k),u.__k=[]),u.state=u.__s,u.getChildContext&&(n=_t({},n,u.getChildContext())),T&&o.__c&&u.getSnapshotBeforeUpdate&&(w=u.getSnapshotBeforeUpdate(h,S)),me=m&&m.type===Oo&&m.key==null?m.props.children:m,O.__P&&(m=c,r=(e=O.__P).namespaceURI,l=i=null,o.props&&o.props.__P!=e&&(o.__k.some(function(Ie){Ie&&_n(Ie,Ie)}),o.__k=null),c=o.__k&&gt(o,0)),c=Fr(e,me,t,o,n,r,i,a,c,l,p),O.__P&&(t.__e=null,c=m),t.__u&=-161,d&&d.some(ht),u.__h.length&&a.push(u),1&u.__g&&(u.__g&=-4)}catch(Ie){if(a.length=$,t.__v=null,l||i)if(Ie&&Ie.then){if(t.__u|=128|l,i){for(~(xe=i.indexOf(c||void 0))||(xe=i.length);(ie=i[xe-1])&&ie.nodeType==8;)xe--;for(;xe<i.length;xe++)if(ie=i[xe])if(i[xe]=null,q){if(ie==Oe)break}else{if(ie.nodeType!=8)break;ie.data.startsWith("$s")&&(Oe=ko(q=ie))}}if(!q){for(;c&&c.nodeType==8&&c.nextSibling;)c=c.nextSibling;q=c}(m=ko(q=t.__c.__z||(t.__c.__z=q)))?(t.__e=q,c=m):t.__e=c,c=c&&c.nextSibling}else i&&i.some(ht);else t.__e=o.__e;t.__k||(t.__k=o.__k||[]),t.__k.some(function(Er){Er&&(Er.__=t)}),Ie&&Ie.then||Ur(t),(m=o.__c)&&m.__v!=t&&((t.__c=m).__v=t),U.__e(Ie,t,o)}}else c=t.__e=$c(o.__e,t,o,n,r,i,a,l,p,e);return(m=U.diffed)&&m(t),c}function ko(e,t){if(e&&e.nodeType==8&&e.data.startsWith("$s"))for(var o=1;e=e.nextSibling;){if(e.nodeType==8){if(e.data.startsWith("$s"))o++;else if(e.data.startsWith("/$s")&&!--o)return e}t&&t.push(e)}}function Ur(e){e&&(e.__c&&(e.__c.__g|=4),e.__k&&e.__k.some(Ur))}function jr(e,t,o){for(var n=0;n<o.length;)hn(o[n++],o[n++],o[n++]);U.__c&&U.__c(t,e),e.some(function(r){try{e=r.__h,r.__h=[],e.some(function(i){i.call(r)})}catch(i){U.__e(i,r.__v)}})}function $c(e,t,o,n,r,i,a,c,l,p){var m,d,$,u,h,S,w,O,T=o.props||To,G=t.props,B=t.type;if(B=="svg"?r="http://www.w3.org/2000/svg":B=="math"?r="http://www.w3.org/1998/Math/MathML":r||(r="http://www.w3.org/1999/xhtml"),i){for(m=0;m<i.length;m++)if((h=i[m])&&(B?h.localName==B:h.nodeType==3)){e=h,i[m]=null;break}}if(!e){if(O=p.ownerDocument||document,!B)return O.createTextNode(G);e=O.createElementNS(r,B,G.is?G:p),c&&(U.__m&&U.__m(t,i),c=!1),i=null}if(B){if(p=B=="template"&&e.content||e,i=B=="textarea"&&G.defaultValue!=null?null:i&&$n.call(p.childNodes),!c&&i)for(T={},m=0;m<e.attributes.length;m++)T[(h=e.attributes[m]).name]=h.value;for(m in T)h=T[m],m=="dangerouslySetInnerHTML"?$=h:m=="children"||m in G||m=="value"&&"defaultValue"in G||m=="checked"&&"defaultChecked"in G||wo(e,m,null,h,r);for(m in G)h=G[m],m=="children"?u=h:m=="dangerouslySetInnerHTML"?d=h:m=="value"?S=h:m=="checked"?w=h:c&&typeof h!="function"||T[m]===h||wo(e,m,h,T[m],r);d?(c||$&&(d.__html==$.__html||d.__html==e.innerHTML)||(e.innerHTML=d.__html),t.__k=[]):($&&(e.textContent=""),(B=="foreignObject"||r=="http://www.w3.org/1998/Math/MathML"&&uc.test(B))&&(r="http://www.w3.org/1999/xhtml"),Fr(p,u,t,o,n,r,i,a,i?i[0]:o.__k&&gt(o,0),c,l),i&&i.some(ht)),c&&B!="textarea"||(m="value",B=="progress"&&S==null?e.removeAttribute(m):S==null||S===e[m]&&(B!="progress"||S)||wo(e,m,S,T[m],r),m="checked",w!=null&&w!=e[m]&&wo(e,m,w,T[m],r))}else T===G||c&&e.data==G||(e.data=G);return e}function hn(e,t,o,n){try{typeof e=="function"?t?t.__x=e(t)||1:n&&(n=n.__c||n.__e)&&(t=n.__x)&&(n.__x=null,typeof t=="function"?t():e(null)):e.current=t}catch(r){U.__e(r,o)}}function _n(e,t,o){var n,r,i,a;if(U.unmount&&U.unmount(e),!(n=e.ref)||n.current&&n.current!=e.__e||hn(n,null,t,e),n=e.__c){if(n.componentWillUnmount)try{n.componentWillUnmount()}catch(c){U.__e(c,t)}n.__P=n.__n=null}if(n=e.__k)for(a=0;a<n.length;a++)n[a]&&_n(n[a],t,typeof e.type!="function"||o&&!e.props.__P);o||((n=e.__c)&&(n=n.__z)&&(r=ko(n,i=[]))&&(n==e.__e&&i.some(ht),ht(r),ht(n)),ht(e.__e)),e.__e=e.__c=e.__=null}function fc(e,t,o){return this.constructor(e,o)}function Vr(e,t){var o,n,r,i;U.__&&U.__(e,t),t.nodeType==9&&(t=t.documentElement),n=(o=e&&32&e.__u)?null:t.__k,t.__k=Jt(Oo,{children:[e]}),r=[],i=[],fn(t,t.__k,n||To,To,t.namespaceURI,n?null:t.firstChild?$n.call(t.childNodes):null,r,n?n.__e:t.firstChild,o,i),jr(r,t.__k,i),t.__k.props.children=null}var U,Pr,cc,ot,pn,Co,Nr,xo,Ir,dn,mn,lc,Kt,To,Eo,uc,Mr,$n,_t,Ro=_(()=>{Kt=Symbol.for("pv"),To={},Eo=[],uc=/^m(i|n|o|s|text|space)$/,Mr=Array.isArray,$n=Eo.slice,_t=Object.assign;U={__e:function(e,t,o,n){for(var r,i,a;t=t.__;)if((r=t.__c)&&(t=r.__v)&&!(1&r.__g)){r.__g|=4;try{if((a=(i=r.constructor)&&i.getDerivedStateFromError)&&r.setState(i.getDerivedStateFromError(e)),r.componentDidCatch&&(r.componentDidCatch(e,n||{}),a=1),a&&8&r.__g)return void(r.__g|=2)}catch(c){e=c}}throw Co=0,e}},Pr=0,cc=function(e){return e!=null&&e.constructor===Kt},So.prototype.setState=function(e,t){var o=this.__s;o&&o!=this.state||(o=this.__s=_t({},this.state)),typeof e=="function"&&(e=e(_t({},o),this.props)),e&&(_t(o,e),this.__v&&(t&&this.__k.push(t),Rr(this)))},So.prototype.forceUpdate=function(e){this.__v&&(this.__g|=4,e&&this.__h.push(e),Rr(this))},So.prototype.render=Oo,ot=[],Co=0,Nr=function(e,t){return e.__v.__b-t.__v.__b},xo=Symbol(),Ir=/(PointerCapture)$|Capture$/i,dn=0,mn={},lc=0});function It(e){var t=Qr++;le.__h&&le.__h(de,t,Yt||e),Yt=0;var o=de.__H||(de.__H={__:[],__h:[]});return o.__[t]||(o.__[t]={})}function g(e){return Yt=1,hc(es,e)}function hc(e,t,o){var n,r=It(2);return r.t=e,r.__c||(r.__=[o?o(t):es(void 0,t),function(i){var a=(r.__N||r.__)[0],c=r.t(a,i);gn(a,c)||(r.__N=[c,r.__[1]],r.__c.setState({}))}],r.__c=de,de.__f||(de.__f=!0,de.shouldComponentUpdate=(n=de.shouldComponentUpdate,function(i,a,c){var l=this.__H;if(!l)return!0;var p=!1,m=this.props!=i;if(l.__.some(function($){$.__N&&(p=!0,gn($.__[0],$.__N[0])||(m=!0))}),n){var d=n.call(this,i,a,c);return p?d||m:d}return!p||m}))),r.__}function fe(e,t){var o=It(3);!le.__s&&bn(o.__H,t)&&(o.__P=!0,o.__=e,o.u=t,de.__H.__h.push(o))}function qe(e,t){var o=It(4);!le.__s&&bn(o.__H,t)&&(o.__P=!1,o.__=e,o.u=t,de.__h.push(o))}function ae(e){return Yt=5,Mt(function(){return{current:e}},[])}function Mt(e,t){var o=It(7);return bn(o.__H,t)&&(o.__=e(),o.__H=t),o.__}function he(e,t){return Yt=8,Mt(function(){return e},t)}function Xr(e){var t=It(10),o=g();return t.__=e,de.componentDidCatch||(de.componentDidCatch=function(n,r){t.__&&t.__(n,r),o[1](n)}),[o[0],function(){return o[1]()}]}function yt(){for(var e=It(11),t=de.__v;!e.__;){var o=t.__c||t,n=o.__m||!t.__&&(o.__m=["P0",0]);n&&(e.__=n[0]+"-"+n[1]++),t=t.__}return e.__}function Zr(e){for(var t,o=[],n=function(){try{Qt(t)}catch(r){e?le.__e(r,{__:(t=t.__P)&&t.__v}):(t.__c=function(){throw r},o.push(t))}};t=Ao.shift();)n();Ao=o}function _c(){var e;do for(Zr(1);e=Yr.shift();){var t=e.__H;if(e.__P&&t)try{t.__h.some(Qt),t.__h.some(yn),t.__h=[]}catch(o){t.__h=[],le.__e(o,e.__v)}}while(Ao.length)}function gc(e){var t=function(){clearTimeout(o),Jr&&cancelAnimationFrame(n),setTimeout(e)},o=setTimeout(t,35),n=Jr&&requestAnimationFrame(t)}function Kr(e){e!=1&&Hr==le.requestAnimationFrame||((Hr=le.requestAnimationFrame)||gc)(_c)}function Qt(e){var t=e.__c;typeof t=="function"&&(e.__c=void 0,t())}function yn(e){e.__c=e.__()}function bn(e,t){return!e||e.length!=t.length||t.some(function(o,n){return!gn(o,e[n])})}function es(e,t){return typeof t=="function"?t(e):t}var Qr,de,Hr,gn,Yt,Yr,Ao,le,Wr,Gr,zr,qr,Jr,j=_(()=>{Ro();gn=Object.is,Yt=0,Yr=[],Ao=[],le=U,Wr=le.__r,Gr=le.diffed,zr=le.__c,qr=le.unmount;le.__k=Zr,le.__r=function(e){Wr&&Wr(e);var t=e.__c,o=t.__H;o&&(de==t?t.__h=[]:(o.__h.some(Qt),o.__h.some(yn)),o.__h=[],o.__.some(function(n){n.__N&&(n.__=n.__N),n.u=n.__N=void 0})),de=t,Qr=0},le.diffed=function(e){Gr&&Gr(e);var t=e.__c;t&&t.__H&&(t.__H.__h.length&&Kr(Yr.push(t)),t.__H.__.some(function(o){o.u&&(o.__H=o.u)})),de=null},le.__c=function(e,t){t.some(function(o){try{o.__h.some(Qt),o.__h=o.__h.filter(function(n){return!n.__||yn(n)})}catch(n){o.__h=[function(){throw n}]}}),zr&&zr(e,t)},le.unmount=function(e){qr&&qr(e);var t,o,n=e.__c;n&&n.__H&&(n.__H.__.some(function(r){try{if(r.__P&&r.__c){if(o===void 0){for(o=e.__;o&&(!o.__c||!o.__c.__P);)o=o.__;o=o&&o.__c}r.__P=o,Kr(Ao.push(r))}else Qt(r)}catch(i){t=i}}),n.__H=void 0,t&&le.__e(t,n.__v))};Jr=typeof requestAnimationFrame=="function"});function ns(e){var t=ts.get(this);return t||(t=new Map,ts.set(this,t)),(t=os(this,t.get(e)||(t.set(e,t=(function(o){for(var n,r,i=1,a="",c="",l=[0],p=function($){i===1&&($||(a=a.replace(/^\s*\n\s*|\s*\n\s*$/g,"")))?l.push(0,$,a):i===3&&($||a)?(l.push(3,$,a),i=2):i===2&&a==="..."&&$?l.push(4,$,0):i===2&&a&&!$?l.push(5,0,!0,a):i>=5&&((a||!$&&i===5)&&(l.push(i,0,a,r),i=6),$&&(l.push(i,$,0,r),i=6)),a=""},m=0;m<o.length;m++){m&&(i===1&&p(),p(m));for(var d=0;d<o[m].length;d++)n=o[m][d],i===1?n==="<"?(p(),l=[l],i=3):a+=n:i===4?a==="--"&&n===">"?(i=1,a=""):a=n+a[0]:c?n===c?c="":a+=n:n==='"'||n==="'"?c=n:n===">"?(p(),i=1):i&&(n==="="?(i=5,r=a,a=""):n==="/"&&(i<5||o[m][d+1]===">")?(p(),i===3&&(l=l[0]),i=l,(l=l[0]).push(2,0,i),i=0):n===" "||n==="	"||n===`
`||n==="\r"?(p(),i=2):a+=n),i===3&&a==="!--"&&(i=4,l=l[0])}return p(),l})(e)),t),arguments,[])).length>1?t:t[0]}var os,ts,rs=_(()=>{os=function(e,t,o,n){var r;t[0]=0;for(var i=1;i<t.length;i++){var a=t[i++],c=t[i]?(t[0]|=a?1:2,o[t[i++]]):t[++i];a===3?n[0]=c:a===4?n[1]=Object.assign(n[1]||{},c):a===5?(n[1]=n[1]||{})[t[++i]]=c:a===6?n[1][t[++i]]+=c+"":a?(r=e.apply(c,os(e,c,o,["",null])),n.push(r),c[0]?t[0]|=2:(t[i-2]=0,t[i]=r)):n.push(c)}return n},ts=new Map});var s,b=_(()=>{rs();Ro();s=ns.bind(Dr)});function Ye(e){return JSON.parse(e,(o,n,r)=>typeof n=="number"&&r?.source&&r.source!==String(n)?JSON.rawJSON?.(r.source)??n:n)}function ss(e){let t=o=>JSON.isRawJSON?.(o)?Number(o.rawJSON):Array.isArray(o)?o.map(t):!o||typeof o!="object"?o:Object.fromEntries(Object.entries(o).map(([n,r])=>[n,n==="extras"?r:t(r)]));return t(Ye(e))}var Xt,Dt=_(()=>{Xt=(e,t)=>JSON.stringify(e)===JSON.stringify(t)});function wn(e){let t=Object.entries(e&&typeof e=="object"?e:{}),o=new Map(t.map(([i,a])=>[i,[a].flat().join(" ")])),n=Object.fromEntries([...o].filter(([i])=>!is.includes(i)));return{general:is.map(i=>o.get(i)).find(Boolean),fields:n}}async function bc(e,t){for(let o of t.method==="GET"?yc:[]){let n=await fetch(e,t);if(n.status!==429&&n.status!==503)return n;await new Promise(r=>setTimeout(r,o*(1+Math.random())))}return fetch(e,t)}async function Sn(e,t,{body:o,headers:n,signal:r}={}){let i=Zt.get(),a=o instanceof FormData,c=new URL(`http://api${t}`).pathname;try{return await bc(_e+t,{method:e,signal:r,body:a||typeof o=="string"?o:JSON.stringify(o),headers:{...i&&{Authorization:`Token ${i}`},...c.includes("%")&&{"X-Termvault-Path":c},...o!==void 0&&!a&&{"Content-Type":"application/json"},...n}})}catch{throw Po()}}async function Lt(e,t,o){let n=await Sn(e,t,o);if(n.ok)return n;throw n.status===401&&!o?.headers?.Authorization&&xn.dispatchEvent(new Event("refused")),new ce(n.status,await n.json().catch(()=>null))}async function as(e){let t=await e.text().catch(()=>Promise.reject(Po()));return t?ss(t):null}async function eo(e,t){let o=await Lt("GET",e,{signal:t}),n=await as(o),r=(i,a)=>Number(o.headers.get(i)??a);return{items:n,total:r("num_found",n.length),page:r("page_number",1),pages:r("pages",1)}}async function nt(e,t){let o=[];for(let n=1,r=1;n<=r;n++){let i=await eo(`${e}${e.includes("?")?"&":"?"}limit=1000&page=${n}`,t);o.push(...i.items),r=i.pages}return o}var vn,_e,Zt,is,ce,Po,xn,yc,R,Ft,H=_(()=>{Dt();vn="termvault.token",_e=location.origin+location.pathname.replace(/\/console(\/.*)?$/,""),Zt={get:()=>localStorage.getItem(vn),set:e=>e?localStorage.setItem(vn,e):localStorage.removeItem(vn)},is=["cause","detail","exception","error","non_field_errors","message","__all__"];ce=class extends Error{constructor(t,o){let{general:n,fields:r}=wn(o);super(n??(Object.values(r).join(" ")||`The server answered with status ${t}.`)),this.status=t,this.fields=r}},Po=()=>new ce(0,{detail:"The server cannot be reached. Check your connection and try again."}),xn=new EventTarget,yc=[300,1e3];R=async(e,t,o)=>as(await Lt(e,t,o)),Ft=(e,t)=>R("GET",e,{signal:t})});function Ae(e){let[t,o]=g(0),[n,r]=g({});fe(()=>{let a=new AbortController;return e(a.signal).then(c=>a.signal.aborted||r({data:c,of:e}),c=>a.signal.aborted||r(l=>({data:l.data,error:c,of:e}))),()=>a.abort()},[e,t]);let i=he(()=>o(a=>a+1),[]);return{data:n.data,error:n.error,busy:n.of!==e,reload:i}}function kn(e,t){return Ae(he(async o=>t===null?void 0:e(t,o),[e,t]))}function No({data:e,error:t,reload:o},n){fe(()=>{if(!n)return;let r=setTimeout(o,t?3e3:600);return()=>clearTimeout(r)},[n,e,t,o])}function N(e){let t=ae(!1),[o,n]=g({busy:!1});return{...o,run:async(...i)=>{if(!t.current){t.current=!0,n({busy:!0});try{await e(...i),n({busy:!1})}catch(a){n({busy:!1,error:a})}t.current=!1}}}}function to(e){let[t,o]=g(e);return fe(()=>{let n=setTimeout(()=>o(e),150);return()=>clearTimeout(n)},[e]),t}var J,se,je,A=_(()=>{j();H();J=e=>kn(Ft,e),se=e=>kn(eo,e),je=e=>kn(nt,e)});function Ve(e){let[,t]=g(e.value);return qe(()=>(e.listeners.add(t),t(e.value),()=>{e.listeners.delete(t)}),[e]),e.value}var Me,Xe=_(()=>{j();Me=class{listeners=new Set;constructor(t){this.value=t}set(t){this.value=t;for(let o of this.listeners)o(t)}}});function y(e,t,o){let n=new URLSearchParams(o);for(let[r,i]of Object.entries(t))i==null||i===""||i===!1?n.delete(r):n.set(r,String(i));return n.size?`${e}?${n}`:e}function rt(e){try{return decodeURIComponent(e)}catch{return e}}var ue,He,Io,bt,vt,cs,D=_(()=>{ue=(e,t)=>`${e}concepts/${encodeURIComponent(t)}/`,He=(e,t)=>t?`${e}${encodeURIComponent(t)}/`:e,Io=(e,t,o)=>y(ue(e,t),{uri:vt(o)}),bt=e=>rt(/\/concepts\/([^/]+)\/(?:\d+\/)?$/.exec(e)?.[1]??e),vt=e=>`${e.split("/",5).join("/")}/`,cs=e=>/^https?:\/\/\S+$/i.test(e)&&URL.canParse(e)});function Cn(){let e=location.hash.slice(1),[t]=e.split("?",1);return{path:t.replace(/\/?$/,"/"),query:new URLSearchParams(e.slice(t.length))}}function Ze(e){location.hash=e}function ge(e){history.replaceState(null,"",`#${e}`),$e.set(Cn())}var $e,Se,ke,Bt,Y=_(()=>{Xe();D();$e=new Me(Cn());addEventListener("hashchange",()=>$e.set(Cn()));Se=e=>y($e.value.path,e,$e.value.query),ke=e=>ge(Se({...e,page:null})),Bt=()=>`#${y("/sign-in/",{next:Se({})})}`});function En(){Zt.set(null),localStorage.removeItem(Tn),V.value.user&&V.set({user:null,orgs:[]})}async function Ut(){let[e,t]=await Promise.all([R("GET","/user/"),nt("/user/orgs/")]);V.set({user:e,orgs:t})}async function On(){Zt.get()?await Ut().catch(()=>{}):En()}async function Rn(e){if(!/^[!-~]+$/.test(e))throw new Error("A token has no spaces or accented letters. Paste it again.");await R("GET","/user/",{headers:{Authorization:`Token ${e}`}}),Zt.set(e),await Ut()}async function An(e){await Rn(e),localStorage.setItem(Tn,"true")}async function ls(e,t){let o=await R("POST","/users/login/",{body:{username:e,password:t}});await An(o.token)}async function us(){localStorage.getItem(Tn)&&await R("POST","/users/logout/").catch(()=>{}),sessionStorage.clear(),En()}function st(e){let{user:t,orgs:o}=V.value;return!!(t&&(t.is_staff||[t,...o].some(n=>n.url===e)))}var Tn,V,ye,te=_(()=>{H();Xe();Tn="termvault.own-token",V=new Me({user:null,orgs:[]});xn.addEventListener("refused",En);addEventListener("storage",On);ye=e=>st(e.owner_url)||e.public_access==="Edit"&&!!V.value.user});function ms(e){let t=crypto.getRandomValues(new Uint32Array(4)).join("-");sessionStorage.setItem(Pn,JSON.stringify({state:t,next:e})),location.assign(y(`${_e}/users/oidc/start/`,{redirect_uri:ps,state:t}))}async function ds(){if(!location.hash.startsWith("#state="))return;let e=new URLSearchParams(location.hash.slice(1)),t=JSON.parse(sessionStorage.getItem(Pn)??"null");sessionStorage.removeItem(Pn),ge("/sign-in/");try{if(t?.state!==e.get("state"))throw new Error("This sign-in did not begin in this tab. Start again.");let o={code:e.get("code"),redirect_uri:ps};await An((await R("POST","/users/oidc/code-exchange/",{body:o})).access_token),ge(t.next)}catch(o){Nn.set(o)}}var Pn,ps,Nn,In=_(()=>{H();Y();te();Xe();D();Pn="termvault.sign-on",ps=`${_e}/console/`,Nn=new Me(void 0)});var Mo,vc,I,Ce=_(()=>{b();Mo=(e,t,o)=>`M${e-o} ${t}a${o} ${o} 0 1 0 ${2*o} 0a${o} ${o} 0 1 0 ${-2*o} 0`,vc={alert:`${Mo(12,12,9)}M12 7.5v5.5M12 16.5v.01`,check:"M5 12.5l4.5 4.5L19 7.5",close:"M6 6l12 12M18 6L6 18",collection:"M4 8l8-4 8 4-8 4zM4 12l8 4 8-4M4 16l8 4 8-4",copy:"M9 9h11v11H9zM5 15H4V4h11v1",download:"M12 4v11M7.5 11l4.5 4.5 4.5-4.5M5 20h14",edit:"M4 20l1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5",file:"M6 3h8l5 5v13H6zM14 3v5h5M9.5 13h6M9.5 17h6",filter:"M4 7h16M7 12h10M10 17h4",info:`${Mo(12,12,9)}M12 11v5.5M12 7.5v.01`,lock:"M5.5 11h13v9h-13zM8.5 11V7.5a3.5 3.5 0 0 1 7 0V11",menu:"M4 7h16M4 12h16M4 17h16",next:"M9.5 6l6 6-6 6",org:"M3 20h18M4 9.5L12 4l8 5.5zM6.5 13v4M12 13v4M17.5 13v4",plus:"M12 5v14M5 12h14",search:`${Mo(11,11,6.5)}M16 16l4.5 4.5`,source:"M5 18.5v-13A2.5 2.5 0 0 1 7.5 3H19v13H7.5a2.5 2.5 0 0 0 0 5H19M9.5 8h5",tag:"M4 4h7.5l9 9-7.5 7.5-9-9zM8.5 8.5v.01",tree:"M4 5h10M7 5v14h4M7 12h4M15 12h5M15 19h5",upload:"M12 16V5M7.5 9L12 4.5 16.5 9M5 20h14",user:`${Mo(12,8,4)}M4.5 20.5a7.5 6 0 0 1 15 0`},I=({name:e})=>s`<svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d=${vc[e]} /></svg>`});function pe(e){Mn.set(e),clearTimeout(fs),fs=window.setTimeout(()=>Mn.set(""),4e3)}function hs({children:e}){let{path:t}=Ve($e),{user:o}=Ve(V),n=Ve(Mn),[r,i]=g(!1),a=ae(null),c=ae(t);qe(()=>{c.current!==t&&(c.current=t,scrollTo(0,0),a.current?.focus({preventScroll:!0}))},[t]);let l=$s.find(({within:p})=>p.test(t));return s`
    <header class="top">
      <div class="wrap">
        <button class="skip" onClick=${()=>a.current?.focus()}>Skip to content</button>
        <a class="brand" href="#/"><img src=${wc} alt="" width="28" height="28" />Termvault</a>
        <button class="menu" aria-label="Menu" aria-expanded=${r} onClick=${()=>i(!r)}>
          <${I} name=${r?"close":"menu"} />
        </button>
        <nav aria-label="Main" class=${r?"open":""} onClick=${()=>i(!1)}>
          ${$s.map(p=>s`<a href="#${p.href}" aria-current=${p===l&&"page"}>${p.title}</a>`)}
          <a class="who" href=${o?"#/account/":t==="/sign-in/"?location.hash:Bt()}>
            <${I} name="user" />${o?.username??"Sign in"}
          </a>
        </nav>
      </div>
    </header>
    <main ref=${a} tabindex="-1">${e}</main>
    <div class="toasts" role="status">${n&&s`<p><${I} name="check" />${n}</p>`}</div>
  `}var wc,$s,Mn,fs,We=_(()=>{j();b();Y();te();Xe();Ce();wc=new URL("../icon.svg",import.meta.url).href,$s=[{title:"Search",href:"/concepts/",within:/^\/concepts\//},{title:"Sources",href:"/sources/",within:/^(\/new|\/edit)?(\/(orgs|users)\/[^/]+)?\/sources\//},{title:"Collections",href:"/collections/",within:/^(\/new|\/edit)?(\/(orgs|users)\/[^/]+)?\/collections\//},{title:"Organizations",href:"/orgs/",within:/^(\/new|\/edit)?\/orgs\//},{title:"Import",href:"/imports/",within:/^\/imports\//},{title:"API",href:"/api/",within:/^\/api\//}],Mn=new Me(""),fs=0});function wt(e){fe(()=>{document.title=e?`${e} · Termvault`:"Termvault"},[e])}function W({title:e,trail:t,badges:o,lead:n,actions:r,tabs:i,children:a}){return wt([e,i?.slice(1).find(c=>c.current)?.title].filter(Boolean).join(" · ")),s`
    <div class="page-head">
      <div class="wrap">
        ${t&&s`<nav class="trail" aria-label="Breadcrumb">
          ${t.map(c=>s`<a href="#${c.href}"><bdi>${c.title}</bdi></a>`)}
        </nav>`}
        <div class="heading">
          <div>
            <div class="title"><h1><bdi>${e}</bdi></h1>${o}</div>
            ${n&&s`<p class="lead">${n}</p>`}
          </div>
          <div class="actions">${r}</div>
        </div>
        ${i&&s`<nav class="tabs" aria-label="Sections">
          ${i.map(c=>s`<a href="#${c.href}" aria-current=${c.current&&"page"}>${c.title}</a>`)}
        </nav>`}
      </div>
    </div>
    <div class="wrap page-body stack">${a}</div>
  `}var v,Ge,X=_(()=>{j();b();v=({title:e,note:t,actions:o,flush:n,children:r})=>s`
  <section class="card">
    ${e&&s`<div class="card-head">
      <div><h2>${e}</h2>${t&&s`<p class="muted">${t}</p>`}</div>
      ${o&&s`<div class="actions">${o}</div>`}
    </div>`}
    ${n?r:s`<div class="card-body stack">${r}</div>`}
  </section>
`,Ge=({items:e})=>s`
  <dl class="facts">
    ${Object.entries(e).map(([t,o])=>o?s`<div><dt>${t}</dt><dd>${o}</dd></div>`:null)}
  </dl>
`});function Ln(e){return wt(e.title),s`<div class="wrap page-body"><${C} heading="h1" ...${e} /></div>`}function Fn({error:e,retry:t,page:o}){let n=e instanceof ce?e.status:0,r=o?Ln:C,i=t&&s`<button type="button" class="button" onClick=${t}>Try again</button>`,[a,c,l,p]=n===401?["lock","Sign in to see this",Dn(),"It is private, or your session has ended."]:n===403?["lock","You do not have access to this",null,e.message]:n===404?["search","Not found",!V.value.user&&Dn(),e.message]:["alert","This could not be loaded",i,e.message];return s`<div role="alert"><${r} icon=${a} title=${c} action=${l}>${p}<//></div>`}function E({data:e,error:t,reload:o},n,{page:r}={}){return t?s`<${Fn} error=${t} retry=${o} page=${r} />`:e===void 0?s`<${oo} page=${r} />`:n(e)}var oo,C,Dn,_s,gs,K,z,P=_(()=>{H();b();Y();te();Ce();X();oo=({page:e})=>s`
  <div class="loading ${e?"wrap page-body":""}" role="status" aria-label="Loading" aria-busy="true"><i /><i /><i /></div>
`,C=({icon:e="search",title:t,action:o,children:n,heading:r="strong"})=>s`
  <div class="empty">
    <span class="medal"><${I} name=${e} /></span>
    <${r}>${t}<//>
    ${n&&s`<p class="muted">${n}</p>`}
    ${o&&s`<div class="actions">${o}</div>`}
  </div>
`;Dn=()=>s`<a class="button primary" href=${Bt()}>Sign in</a>`,_s=()=>s`
  <${Ln} icon="lock" title="Sign in to continue" action=${Dn()}>You will come back to this page afterwards.<//>
`,gs=()=>s`
  <${Ln} title="There is no such page" action=${s`<a class="button" href="#/">Go to the start page</a>`}>
    Check the address, or search for what you need.
  <//>
`;K=({tone:e="info",title:t,actions:o,children:n})=>s`
  <div class="notice ${e}" role=${e==="bad"?"alert":"status"} tabindex="-1">
    <${I} name=${{info:"info",good:"check",warn:"alert",bad:"alert"}[e]} />
    <div>${t&&s`<strong>${t}</strong>`}${n&&s`<div>${n}</div>`}</div>
    ${o&&s`<div class="actions">${o}</div>`}
  </div>
`,z=({error:e})=>e&&s`<${K} tone="bad">${e.message}<//>`});function Bn(e){try{return e&&/^[a-z]{2,3}([-_]|$)/i.test(e)?new Intl.Locale(e.replace("_","-")).baseName:void 0}catch{return}}function Pe(e){let t=Bn(e);return t&&Sc.of(t)||e}var xc,Sc,M,Z,Je,jt,it,Do,ee=_(()=>{xc=new Intl.NumberFormat("en"),Sc=new Intl.DisplayNames("en",{type:"language"}),M=e=>xc.format(e),Z=(e,t)=>`${M(e)} ${t}${e===1?"":"s"}`,Je=e=>e.charAt(0).toUpperCase()+e.slice(1);jt=new Intl.Collator("en",{numeric:!0}).compare,it={View:"Public",Edit:"Public, and any user may edit",None:"Private"},Do=e=>e&&e!=="HEAD"?e:"Working copy"});function f({label:e,value:t,onValue:o,hint:n,problem:r,optional:i,options:a,...c}){let l=yt(),p={id:l,value:t,onInput:m=>o(m.currentTarget.value),"aria-invalid":r?"true":void 0,"aria-describedby":r||n?`${l}-note`:void 0,...c};return s`
    <div class="field">
      <label for=${l}>${e}${i&&s`<span class="muted"> (optional)</span>`}</label>
      ${a?s`<select ...${p}>${a.map(([m,d])=>s`<option value=${m}>${d}</option>`)}</select>`:s`<${c.rows?"textarea":"input"} dir="auto" autocomplete="off" ...${p} />`}
      ${(r||n)&&s`<p id="${l}-note" class=${r?"problem":"hint"}>${r||n}</p>`}
    </div>
  `}function Lo({label:e,options:t,value:o,onValue:n}){let r=yt();return s`
    <div class="segments" role="radiogroup" aria-label=${e}>
      ${t.map(([i,a])=>s`<label><input type="radio" name=${r} checked=${i===o} onChange=${()=>n(i)} />${a}</label>`)}
    </div>
  `}function Te({onSubmit:e,failure:t,children:o}){let n=ae(null);return fe(()=>{let i=c=>n.current?.querySelector(c),a=t&&(i("[aria-invalid]")??i(".problem[tabindex]")??i(".notice.bad, .notice.warn"));a instanceof HTMLElement&&(a.focus({preventScroll:!0}),a.scrollIntoView({block:"center"}))},[t]),s`<form ref=${n} class="stack" noValidate onSubmit=${i=>{i.preventDefault(),e()}}>${o}</form>`}function Vt(e){let[t,o]=g(e);return{values:t,bind:(n,r)=>({value:t[n],onValue:i=>o(a=>({...a,[n]:i})),problem:r instanceof ce?r.fields[n]:void 0})}}function Fo({error:e,values:t}){if(!e)return null;let o=e instanceof ce?Object.keys(e.fields):[],n=o.length&&o.every(r=>r in t);return s`<${K} tone="bad" title="Nothing was saved">${n?"Correct the marked fields and try again.":e.message}<//>`}var De,be,k,Q=_(()=>{j();H();b();Ce();P();De=({label:e,hint:t,checked:o,onValue:n})=>s`
  <label class="check">
    <input type="checkbox" checked=${o} onChange=${r=>n(r.currentTarget.checked)} />
    <span>${e}${t&&s`<span class="hint">${t}</span>`}</span>
  </label>
`;be=({id:e,values:t,title:o})=>s`
  <datalist id=${e}>${[...new Set(t)].map(n=>s`<option value=${n}>${o?.(n)}</option>`)}</datalist>
`,k=({busy:e,kind:t="",icon:o,children:n,...r})=>s`
  <button type="button" class="button ${t}" aria-disabled=${e} ...${r}>
    ${e?s`<i class="spinner" />`:o&&s`<${I} name=${o} />`}${n}
  </button>
`});function Bo(e){return typeof e=="string"?"Text":typeof e=="boolean"?"Boolean":typeof e=="number"||JSON.isRawJSON?.(e)?"Number":e===null?"Null":Array.isArray(e)?"List":"JSON"}function ro(e){let t=e.trim();if(/^(true|false)$/i.test(t))return t.toLowerCase()==="true";if(kc.test(t))return JSON.stringify(Ye(t))===t?Ye(t):e;try{return ys.test(t)?Ye(t):e}catch{return e}}function xt({text:e,asText:t,kept:o}){return t?e:o&&typeof o[0]!="string"&&no(o[0])===e?o[0]:ro(e)}function Vo(e){let t={},o=new Set;for(let{key:n,name:r}of jo(e))r.trim()?o.has(r)&&(t[`${n}.name`]="Another attribute has this name."):t[`${n}.name`]="Give this attribute a name.",o.add(r);return t}var kc,ys,et,no,bs,vs,Uo,jo,so,St=_(()=>{Dt();kc=/^-?(0|[1-9]\d*)(\.\d+)?$/,ys=/^(\{.*\}|\[.*\])$/s,et=()=>crypto.getRandomValues(new Uint32Array(4)).join("-");no=e=>typeof e=="string"?e:JSON.stringify(e);bs=e=>ys.test(e.trim())&&ro(e)===e;vs=()=>({key:et(),name:"",text:"",asText:!1}),Uo=e=>Object.entries(e??{}).map(([t,o])=>({key:`attribute:${t}`,name:t,text:no(o),asText:typeof o=="string"&&ro(o)!==o,kept:[o]})),jo=e=>e.filter(t=>t.name||t.text),so=e=>Object.fromEntries(jo(e).map(t=>[t.name,xt(t)]))});function ve({at:e,exact:t}){let o=new Date(e);return s`<time datetime=${e} title=${ws.format(o)}>${(t?ws:Cc).format(o)}</time>`}function tt({text:e,what:t}){let o=N(async()=>{await navigator.clipboard.writeText(e),pe(`Copied the ${t}`)});return s`
    <div class="copyable">
      <code>${e}</code>
      <button type="button" class="icon-button" aria-label="Copy the ${t}" onClick=${o.run}><${I} name="copy" /></button>
    </div>
    ${o.error&&s`<p class="problem" role="alert">The browser does not allow copying here. Select the text instead.</p>`}
  `}var Cc,ws,io,F,x,Ke,ao,at,oe=_(()=>{St();ee();b();A();D();Ce();We();Cc=new Intl.DateTimeFormat("en-GB",{dateStyle:"medium"}),ws=new Intl.DateTimeFormat("en-GB",{dateStyle:"medium",timeStyle:"short"}),io=({locale:e,children:t})=>s`<bdi lang=${Bn(e)}>${t}</bdi>`,F=({children:e})=>s`<bdi class="code">${e}</bdi>`,x=({tone:e="plain",children:t})=>s`<span class="badge ${e}">${t}</span>`;Ke=e=>e&&(cs(e)?s`<a href=${e} target="_blank" rel="noopener noreferrer">${e}</a>`:s`<bdi>${e}</bdi>`),ao=({concept:e})=>s`<${io} locale=${e.display_locale}>${e.display_name??e.id}<//>`,at=({extras:e})=>s`
  <dl class="facts attributes">
    ${Object.entries(e).map(([t,o])=>s`<div>
        <dt><bdi>${t}</bdi></dt>
        <dd>
          <span class=${no(o).length>24?"long":""}>${typeof o=="string"?Ke(o):s`<${F}>${no(o)}<//>`}</span>
          <small class="muted">${Bo(o)}</small>
        </dd>
      </div>`)}
  </dl>
`});function xs({url:e,version:t,show:o}){let n=Ae(he(r=>Promise.all([Ft(e,r),nt(`${e}versions/?verbose=true`,r)]),[e]));return E(n,([r,i])=>o({repo:r,versions:i.filter(({id:a})=>a!=="HEAD"),kind:e.split("/")[3]==="sources"?"source":"collection",version:rt(t??""),base:He(e,rt(t??"")),reload:n.reload}),{page:!0})}function Un({place:{repo:e,versions:t,version:o},below:n}){let r=[["",Do("")],...t.map(({id:a,released:c})=>[a,c?a:`${a} (draft)`])];return r.some(([a])=>a===o)||r.push([o,o]),s`<div class="inline"><${f} label="Version" options=${r} value=${o} onValue=${a=>Ze(y(He(e.url,a)+n,{page:null},$e.value.query))} /></div>`}function Le({place:e,tab:t,children:o}){let{repo:n,kind:r,base:i,version:a}=e,c=$=>$==="overview"?"":`${$}/`,l=Tc[r].map($=>({title:Je($),href:i+c($),current:$===t})),p=[{title:`${Je(r)}s`,href:`/${r}s/`},{title:n.owner,href:n.owner_url}],m=s`
    <${x}>${n.source_type||n.collection_type||Je(r)}<//>
    ${n.public_access==="None"&&s`<${x} tone="warn">Private<//>`}
    ${a&&s`<${x} tone="info">Version ${a}, read-only<//>`}
  `,d=s`
    <${Un} place=${e} below=${c(t)} />
    ${st(n.owner_url)&&s`<a class="button" href="#/edit${n.url}">Settings</a>`}
  `;return s`
    <${W} title=${n.name} lead=${n.full_name!==n.name&&s`<bdi>${n.full_name}</bdi>`}
      trail=${p} badges=${m} actions=${d} tabs=${l}>${o}<//>
  `}var Tc,ct,Fe=_(()=>{j();H();ee();b();A();Y();te();D();Q();X();P();oe();Tc={source:["overview","concepts","hierarchy","mappings","versions"],collection:["overview","concepts","mappings","references","versions"]};ct=({repo:e,base:t})=>[{title:e.owner,href:e.owner_url},{title:e.name,href:t}]});function Ho(e){for(let t of Ec){let o=t.pattern.exec(e);if(o)return{route:t,params:{...o.groups}}}return null}var Ss,co,lt,jn,we,Qe,Ec,Vn=_(()=>{Ss="/(?:orgs|users)/[^/]+/",co=`(?<repo>${Ss}(?:sources|collections)/[^/]+/)`,lt=`${co}(?:(?<version>[^/]+)/)??`,jn="concepts/(?<code>[^/]+)/",we=(e,t)=>({pattern:new RegExp(`^${e}$`),screen:t,needsUser:!1}),Qe=(e,t)=>({...we(e,t),needsUser:!0}),Ec=[we("/","home"),we("/sign-in/","sign-in"),we("/api/","reference"),we("/concepts/","search"),we("/(?<kind>orgs|sources|collections)/","directory"),we(`(?<owner>${Ss})`,"owner"),we(`${lt}concepts/`,"concepts"),we(`${lt}${jn}versions/`,"concept-history"),we(`${lt}${jn}(?:\\d+/)?`,"concept"),we(`${lt}hierarchy/`,"hierarchy"),we(`${lt}mappings/`,"mappings"),we(`${lt}references/`,"references"),we(`${lt}versions/`,"versions"),Qe(`${co}versions/(?<to>[^/]+)/`,"changelog"),we(lt,"overview"),Qe("/account/","account"),Qe("/imports/","import"),Qe("/imports/(?<task>[^/]+)/","import-task"),Qe("/new/orgs/","org-form"),Qe("/edit(?<org>/orgs/[^/]+/)","org-form"),Qe("/new/(?<kind>source|collection)s/","repo-form"),Qe(`/edit${co}`,"repo-form"),Qe(`/new${co}concepts/`,"concept-form"),Qe(`/edit${co}${jn}`,"concept-form")]});var ks,Ht,Wo,lo=_(()=>{ee();b();Ce();oe();ks=({icon:e,href:t,title:o,about:n,notes:r,hidden:i})=>s`
  <li>
    <span class="medal"><${I} name=${e} /></span>
    <div>
      <a href="#${t}"><bdi>${o}</bdi></a>${i&&s` <${x}>Private<//>`}
      ${n&&s`<p class="clamp"><bdi>${n}</bdi></p>`}
      <p class="muted notes">${r.filter(Boolean).map(a=>s`<bdi>${a}</bdi>`)}</p>
    </div>
  </li>
`,Ht=({repos:e})=>s`
  <ul class="entries">
    ${e.map(t=>{let o=typeof t.active_concepts=="number"&&Z(t.active_concepts,"concept");return s`<${ks} icon=${t.url.split("/")[3]==="sources"?"source":"collection"} href=${t.url}
        title=${t.name} about=${t.description} hidden=${t.public_access==="None"}
        notes=${[`${t.owner} / ${t.short_code}`,t.source_type??t.collection_type,o]} />`})}
  </ul>
`,Wo=({orgs:e})=>s`
  <ul class="entries">
    ${e.map(t=>s`<${ks} icon="org" href=${t.url} title=${t.name} about=${t.description}
        hidden=${t.public_access==="None"} notes=${[t.id,t.location]} />`)}
  </ul>
`});var Ts={};ne(Ts,{default:()=>Cs});function Oc(){let[e,t]=g(""),o=N(async()=>t((await R("POST","/users/api-token/")).token));return s`
    <${v} title="API token" note="Scripts and other systems use a token to act as you.">
      <${z} error=${o.error} />
      ${e?s`
            <${K} tone="good" title="Copy this token now">The server keeps only its fingerprint, so it cannot show it again.<//>
            <${tt} text=${e} what="token" />
            <${tt} text=${`curl -H 'Authorization: Token ${e}' ${_e}/user/`} what="command" />
          `:s`<div class="actions"><${k} kind="primary" busy=${o.busy} onClick=${o.run}>Create a token<//></div>`}
    <//>
  `}function Cs(){let{user:e,orgs:t}=V.value,o=N(async()=>{await us(),Ze("/")});if(!e)return null;let n={Username:e.username,Email:e.email,Profile:s`<a href="#${e.url}">Your sources and collections</a>`};return s`
    <${W} title=${e.name||e.username} badges=${e.is_staff&&s`<${x} tone="info">Administrator<//>`}
      actions=${s`<${k} busy=${o.busy} onClick=${o.run}>Sign out<//>`}>
      <div class="with-side">
        <div class="stack">
          <${Oc} />
          <${v} title="Your organizations" actions=${s`<a class="button small" href="#/new/orgs/">New organization</a>`} flush>
            ${t.length?s`<${Wo} orgs=${t} />`:s`<${C} icon="org" title="You are in no organization yet" />`}
          <//>
        </div>
        <${v} title="Account"><${Ge} items=${n} /><//>
      </div>
    <//>
  `}var Es=_(()=>{j();H();b();A();Y();te();Q();X();lo();P();oe()});function ze({columns:e,rows:t,busy:o}){let n=e.filter(r=>r!==!1);return s`
    <table aria-busy=${o}>
      <thead><tr>${n.map(({title:r,kind:i})=>s`<th scope="col" class=${i}><span>${r}</span></th>`)}</tr></thead>
      <tbody>${t.map(r=>s`<tr>${n.map(({cell:i,kind:a})=>s`<td class=${a}>${i(r)}</td>`)}</tr>`)}</tbody>
    </table>
  `}function kt({found:{total:e,page:t,pages:o},noun:n}){let r=(i,a)=>a>=1&&a<=o?s`<a class="button small" href="#${Se({page:a})}" onClick=${()=>scrollTo(0,0)}>${i}</a>`:s`<button class="button small" disabled>${i}</button>`;return s`
    <div class="pager">
      <span role="status">${Z(e,n)}</span>
      ${o>1&&s`<div class="actions">
        <span>Page ${M(t)} of ${M(o)}</span>${r("Previous",t-1)}${r("Next",t+1)}
      </div>`}
    </div>
  `}var ut,Be=_(()=>{ee();b();Y();P();ut=({load:e,columns:t,noun:o,empty:n})=>E(e,r=>r.total?s`<${ze} columns=${t} rows=${r.items} busy=${e.busy} /><${kt} found=${r} noun=${o} />`:s`<div role="status" aria-busy=${e.busy}>${n}</div>`)});var Ps={};ne(Ps,{default:()=>As});function Rs({title:e,groups:t,columns:o}){let[n,r]=g(Rc),i=Object.keys(uo).map(p=>Object.values(t[p]??{}).map(m=>({...m,category:p})).sort((m,d)=>jt(m.id,d.id))),a=i.flat();if(!a.length)return null;let c=i.filter(p=>p.length).map(p=>`${uo[p[0].category][0]}: ${M(p.length)}`),l={title:"Change",kind:"tight",cell:p=>Ac(p.category)};return s`
    <${v} title=${e} note=${c.join(" · ")} flush>
      <${ze} columns=${[l,...o]} rows=${a.slice(0,n)} />
      ${a.length>n&&s`<div class="pager">
        <button class="link" onClick=${()=>r(n*2)}>Show more (${Z(a.length-n,"change")} left)</button>
      </div>`}
    <//>
  `}function Pc({place:{repo:e,kind:t},from:o,to:n}){let[r,i]=[o,n].map(p=>p==="HEAD"?e.url:He(e.url,p)),a=Ae(he(p=>R("POST",`/${t}s/$changelog/`,{body:{version1:r,version2:i},signal:p}),[t,r,i])),c=[{title:"Code",kind:"tight",cell:({id:p})=>s`<${F}>${p}<//>`},{title:"Concept",kind:"main",cell:({id:p,display_name:m,category:d,mappings:$={}})=>s`
        <a href="#${ue(d==="removed"?r:i,p)}versions/"><bdi>${m??p}</bdi></a>
        ${Object.entries($).flatMap(([u,h])=>h.map(S=>s`<p class="sub">Mapping, ${uo[u]?.[0].toLowerCase()}: ${Os(S)}</p>`))}
      `}],l=[{title:"Mapping",kind:"main",cell:p=>s`<${F}>${p.from_concept}<//> ${Os(p)}`}];return E(a,p=>Object.keys({...p.concepts,...p.mappings}).length?s`
          <${Rs} title="Concepts" groups=${p.concepts} columns=${c} />
          <${Rs} title="Other mappings" groups=${p.mappings} columns=${l} />
          <p class="muted">A major change alters a concept's class, datatype or fully specified name, or a mapping's type or ends.</p>
        `:s`<div class="card"><${C} icon="check" title="Nothing changed">Both hold the same concepts and mappings.<//></div>`)}function As({place:e,params:t,query:o}){let n=rt(t.to),r=e.versions.map(({id:p})=>p),i=r.slice(r.indexOf(n)+1),a=o.get("from")??i[0],c=s`<div class="inline">
    <${f} label="Compared with" options=${i.map(p=>[p,p])} value=${a} onValue=${p=>ke({from:p})} />
  </div>`,l=[...ct(e),{title:"Versions",href:`${e.base}versions/`}];return s`
    <${W} title="Changelog: ${Do(n)}" trail=${l} actions=${a&&c}>
      ${a?s`<${Pc} key=${a} place=${e} from=${a} to=${n} />`:s`<div class="card"><${C} icon="tag" title="There is no earlier version to compare with" /></div>`}
    <//>
  `}var Rc,uo,Ac,Os,Ns=_(()=>{j();H();ee();b();A();Y();D();Q();X();Fe();P();Be();oe();Rc=100,uo={new:["New","good"],changed_major:["Major change","info"],changed_minor:["Minor change","plain"],changed_mappings_only:["Mappings changed","plain"],changed_retired:["Retired","warn"],removed:["Removed","bad"]},Ac=e=>s`<${x} tone=${uo[e]?.[1]}>${uo[e]?.[0]??e}<//>`,Os=({map_type:e,to_source:t,to_concept:o})=>s`${e} <bdi class="muted">${t?.startsWith("/")?t.split("/")[4]:t}</bdi> <${F}>${o}<//>`});function Is(e){let t=new Map,o=(n,r,i=n)=>r&&t.set(i,{what:n,value:r});o("Status",e.retired?["Retired",e.retire_reason].filter(Boolean).join(": "):"Active"),o("Class",e.concept_class),o("Datatype",e.datatype),o("External ID",e.external_id);for(let n of[...e.names,...e.descriptions].filter(({retired:r})=>!r)){let r=n.name===void 0?"Description":"Name",i=n.name_type??n.description_type,a=[Pe(n.locale),i,n.locale_preferred&&"preferred",n.external_id];o(r,`⁨${n.name??n.description}⁩ (${a.filter(Boolean).join(", ")})`,r+n.uuid)}for(let n of e.parent_concept_urls??[])o("Parent",bt(n),`Parent ${bt(n)}`);for(let[n,r]of Object.entries(e.extras??{}))o(`Attribute ${n}`,JSON.stringify(r));return t}function Go(e,t){let[o,n]=[e?Is(e):new Map,Is(t)];return[...new Set([...n.keys(),...o.keys()])].map(r=>({what:(n.get(r)??o.get(r)).what,before:o.get(r)?.value,after:n.get(r)?.value})).filter(r=>r.before!==r.after)}var Hn=_(()=>{ee();D()});function Us(e,t){let o=Vo(e.attributes);t&&!e.id.trim()&&(o.id="Give the concept a code."),e.concept_class.trim()||(o.concept_class="Choose or type a class."),e.names.some(n=>n.text.trim())||(o[e.names.length?`${e.names[0].key}.text`:"names"]="A concept needs at least one name.");for(let n of[...e.names,...e.descriptions])n.uri&&!n.text.trim()&&(o[`${n.key}.text`]??="Fill this in, or remove the row."),n.text.trim()&&!n.locale.trim()&&(o[`${n.key}.locale`]="Give a language, such as en.");for(let n of e.mappings)n.uri&&!n.code.trim()&&(o[`${n.key}.code`]="Fill this in, or remove the row."),!n.uri&&n.code.trim()&&!n.source.trim()&&(o[`${n.key}.source`]="Say where the code is from.");return o}function js(e,t){return Object.fromEntries(Object.entries(t).filter(([o,n])=>!Xt(e[o],n)))}function Ds(e,t,{prefix:o,list:n,body:r}){let i=e.filter(c=>c.uri&&!t.some(l=>l.key===c.key)),a=t.flatMap(c=>{let l=e.find(({key:m})=>m===c.key);if(!l?.uri)return[{method:"POST",uri:n,body:r(c),row:c.key}];let p=js(r(l),r(c));return Xt(p,{})?[]:[{method:"PATCH",uri:o+l.uri,body:p,row:c.key}]});return[...i.map(c=>({method:"DELETE",uri:o+c.uri})),...a]}function Nc(e,t,o){let[n,r]=[so(e.attributes),so(t.attributes)],i=l=>`${o}extras/${encodeURIComponent(l)}/`,a=Object.keys(n).filter(l=>!Object.hasOwn(r,l)),c=jo(t.attributes).filter(l=>!Object.hasOwn(n,l.name)||!Xt(n[l.name],xt(l)));return[...a.map(l=>({method:"DELETE",uri:i(l)})),...c.map(l=>({method:"PUT",uri:i(l.name),body:{[l.name]:xt(l)},row:l.key}))]}function Vs(e,t,o){let n=t??{...o,names:[],descriptions:[],mappings:[],attributes:[]},r=t?ue(e,t.id):`${e}concepts/{newConceptId}/`,i=d=>({concept_class:d.concept_class.trim(),datatype:d.datatype.trim()||"None",external_id:d.external_id.trim()||null,parent_concept_urls:d.parents.filter(({code:$})=>$.trim()).map(({code:$})=>ue(e,$))}),a=d=>Ds(n[`${d}s`],o[`${d}s`].filter($=>$.text.trim()),{prefix:r,list:`${r}${d}s/`,body:$=>({[d]:$.text.trim(),locale:$.locale.trim(),[`${d}_type`]:$.type.trim()||null,locale_preferred:$.preferred})}),c=Ds(n.mappings,o.mappings.filter(d=>d.code.trim()),{prefix:"",list:`${r}mappings/`,body:d=>({map_type:d.type.trim(),to_source_url:d.source.trim(),to_concept_code:d.code.trim()})}),l=[...a("name"),...a("description"),...Nc(n,o,r),...c],p=o.comment.trim()?{update_comment:o.comment.trim()}:{};if(!t){let d={id:o.id.trim()||void 0,...i(o),names:[],...p};return[{method:"POST",uri:`${e}concepts/`,body:d},...l]}let m=js(i(t),i(o));return Xt(m,{})&&!l.length?[]:[{method:"PATCH",uri:r,body:{...m,...p}},...l]}var Wn,Ls,Fs,Ms,Bs,Gn=_(()=>{St();Dt();D();Wn=(e,t="")=>({key:et(),text:"",locale:e,type:t,preferred:!1}),Ls=e=>({key:et(),type:"SAME-AS",source:e,code:""}),Fs=(e,t)=>({id:"",concept_class:"",datatype:"N/A",external_id:"",comment:"",names:[{...Wn(e.default_locale,"Fully Specified"),preferred:!0}],descriptions:[],mappings:[],parents:t?[{key:et(),code:t}]:[],attributes:[]}),Ms=(e,t)=>e.filter(o=>!o.retired).map(o=>({key:`${t}:${o.uuid}`,uri:`${t}s/${o.uuid}/`,text:o[t]??"",locale:o.locale,type:o[`${t}_type`]??"",preferred:o.locale_preferred})),Bs=(e,t)=>({id:e.id,concept_class:e.concept_class,datatype:e.datatype,external_id:e.external_id??"",comment:"",names:Ms(e.names,"name"),descriptions:Ms(e.descriptions,"description"),mappings:t.map(o=>({key:`mapping:${o.id}`,uri:o.url,type:o.map_type,source:o.to_source_url??"",code:o.to_concept_code})),parents:(e.parent_concept_urls??[]).map(o=>({key:`parent:${o}`,code:bt(o)})),attributes:Uo(e.extras)})});function Dc(e,t){let o={},n=(r,i)=>{o[r]?.includes(i)||(o[r]=[o[r],i].join(" ").trim())};for(let{index:r,message:i,details:a}of e){let c=t[r]?.row,{general:l,fields:p}=wn(a);Object.keys(p).length||n(c??"form",l??i);for(let[m,d]of Object.entries(p))n(c?Hs.has(m)?`${c}.${Hs.get(m)}`:c:Mc.get(m)??"form",d)}return o}async function Ws(e,t){let o=e.map(({method:l,uri:p,body:m})=>({method:l,uri:p,body:m})),n={id:t?.versioned_object_id,expectedVersion:t?.version,input:o},r=JSON.stringify({query:Ic,variables:n});zo.body!==r&&(zo={body:r,key:et()});let i=await R("POST","/graphql/",{body:r,headers:{"Idempotency-Key":zo.key}}),a=i.data?.conceptBulkActions;if(!a)throw new ce(400,{detail:i.errors?.[0]?.message});let c=a.errors??[];return c.some(({statusCode:l})=>(l??0)>=500)||(zo={body:"",key:""}),a.ok?{url:a.conceptUri}:{stale:!!t&&c.some(({statusCode:l})=>l===409),problems:Dc(c,e)}}var Ic,Hs,Mc,zo,Gs=_(()=>{H();St();Ic=`mutation Save($id: Int, $input: [ConceptBulkActionInput!]!, $expectedVersion: String) {
  conceptBulkActions(id: $id, input: $input, expectedVersion: $expectedVersion) {
    ok conceptUri errors { index statusCode message details }
  }
}`,Hs=new Map(Object.entries({name:"text",description:"text",locale:"locale",name_type:"type",description_type:"type",map_type:"type",to_source_url:"source",to_concept_code:"code",to_concept_url:"code"})),Mc=new Map(Object.entries({id:"id",concept_class:"concept_class",datatype:"datatype",data_type:"datatype",external_id:"external_id",parent_concept_urls:"parents",names:"names",descriptions:"descriptions"}));zo={body:"",key:""}});var qo,zn=_(()=>{b();qo=({changes:e})=>s`
  <dl class="changes">
    ${e.map(({what:t,before:o,after:n})=>s`<div>
        <dt><bdi>${t}</bdi></dt>
        <dd>
          ${o!==void 0&&s`<del><span class="unseen">Was: </span>${o}</del>`}
          ${n!==void 0&&s`<ins><span class="unseen">Now: </span>${n}</ins>`}
        </dd>
      </div>`)}
  </dl>
`});function po({title:e,note:t,noun:o,rows:n,onRows:r,problems:i,blank:a,show:c}){let l=ae(null),p=ae("");qe(()=>{let u=p.current&&l.current?.querySelector(p.current);u instanceof HTMLElement&&u.focus(),p.current=""},[n]);let m=()=>{p.current=".row:last-of-type :is(input, textarea)",r([...n,a()])},d=u=>{p.current=".add",r(n.filter(h=>h!==u))},$=u=>h=>({value:u[h],onValue:S=>r(n.map(w=>w===u?{...u,[h]:S}:w)),problem:i[`${u.key}.${h}`]});return s`
    <${v} title=${e} note=${t}>
      <div class="rows" ref=${l}>
        ${n.map((u,h)=>s`
            <div key=${u.key} class="row ${o}-row ${i[u.key]?"wrong":""}" role="group" aria-label="${o} ${h+1}">
              ${c($(u),u)}
              <button type="button" class="icon-button" aria-label="Remove ${o} ${h+1}" onClick=${()=>d(u)}>
                <${I} name="close" />
              </button>
              <${zs} problem=${i[u.key]} />
            </div>
          `)}
        <${zs} problem=${i[`${o}s`]} />
        <${k} kind="small add" icon="plus" onClick=${m}>Add ${o}<//>
      </div>
    <//>
  `}var zs,Lc,Jo,Ko=_(()=>{j();St();b();Q();Ce();X();oe();zs=({problem:e})=>e&&s`<p class="problem" tabindex="-1">${e}</p>`;Lc=(e,t)=>s`
  <${f} label="Attribute" ...${e("name")} />
  <${f} label="Value" rows=${1} ...${e("text")} hint=${bs(t.text)&&"This is not valid JSON, so it is saved as text."} />
  <div class="beside">
    <output aria-label="Saved as"><${x} tone=${typeof xt(t)=="string"?"plain":"info"}>${Bo(xt(t))}<//></output>
    ${(t.asText||ro(t.text)!==t.text)&&s`<${De} label="Keep as text" checked=${t.asText} onValue=${e("asText").onValue} />`}
  </div>
`,Jo=e=>s`
  <${po} title="Custom attributes" noun="attribute" blank=${vs} show=${Lc} ...${e}
    note="The type follows what you enter: a number, true or false, a [list], a {JSON object}, or text." />
`});function qn({kind:e,repo:t,...o}){let n=e==="name"?"Name":"Description";return s`
    <${po} title="${n}s" noun=${e} blank=${()=>Wn(t.default_locale)} show=${(i,a)=>s`
    <${f} label=${n} rows=${e==="description"?2:void 0} ...${i("text")} />
    <${f} label="Language" list="${e}-locales" ...${i("locale")} />
    <${f} label="Type" list="${e}-types" ...${i("type")} />
    <div class="beside"><${De} label="Preferred" checked=${a.preferred} onValue=${i("preferred").onValue} /></div>
  `} ...${o} />
    <${be} id="${e}-locales" values=${[t.default_locale,...t.supported_locales]} title=${Pe} />
    <${be} id="${e}-types" values=${Fc[e]} />
  `}function qs({source:e,...t}){let o=yt(),[n,r]=g(!1),i=to(t.value.trim()),a=J(n&&e&&i?y(`${e}concepts/`,{q:i,limit:8}):null).data??[],c=l=>a.find(({id:p})=>p===l)?.display_name??"";return s`
    <${f} list=${o} placeholder=${e?"Type a code or a name":""} hint=${c(t.value)}
      onFocus=${()=>r(!0)} ...${t} />
    <${be} id=${o} values=${a.map(({id:l})=>l)} title=${c} />
  `}function Js({repo:e,...t}){return s`<${po} title="Parents" noun="parent" blank=${()=>({key:et(),code:""})} show=${n=>s`<${qs} label="Parent's code" source=${e.url} ...${n("code")} />`} ...${t} />`}function Ks({repo:e,used:t,...o}){let{data:n}=je("/sources/?sort=name"),r=Mt(()=>new Map([e,...n??[]].map(({url:a,name:c})=>[a,c])),[e,n]);return s`
    <${po} title="Mappings" noun="mapping" blank=${()=>Ls("")} show=${(a,c)=>s`
    <${f} label="Relationship" list="map-types" ...${a("type")} />
    <${f} label="Target source" list="map-sources" placeholder="Choose one, or give a canonical URL" ...${a("source")} />
    <${qs} label="Target code" source=${r.has(c.source)?c.source:null} ...${a("code")} />
  `} ...${o}
      note="Links from this concept to others, in this source or any other code system." />
    <${be} id="map-types" values=${[...t,...Bc]} />
    <${be} id="map-sources" values=${[...r.keys()]} title=${a=>r.get(a)} />
  `}var Fc,Bc,Qs=_(()=>{j();St();Gn();ee();b();A();D();Q();Ko();Fc={name:["Fully Specified","Short","Index Term"],description:["Definition"]},Bc=["SAME-AS","NARROWER-THAN","BROADER-THAN","Q-AND-A","CONCEPT-SET"]});var Zs={};ne(Zs,{default:()=>Xs});function Vc(e){let[t]=g(()=>`termvault.draft ${V.value.user?.username} ${Se({})}`),[o]=g(()=>Ye(sessionStorage.getItem(t)??"null")),[{work:n,restored:r},i]=g({work:o??e,restored:!!o}),a=()=>sessionStorage.removeItem(t);return{...n,restored:r,forget:a,discard(){a(),i({work:e,restored:!1})},edit(c){let l={...n,draft:{...n.draft,...c}};i({work:l,restored:r});try{sessionStorage.setItem(t,JSON.stringify(l))}catch{a()}}}}function Hc({place:e,fresh:t}){let{repo:o}=e,{concept:n,stored:r,draft:i,restored:a,edit:c,forget:l,discard:p}=Vc(t),[m,d]=g(null),$=J(`${o.url}summary/?verbose=true`).data,u=n?.url??`${o.url}concepts/`,h=N(async q=>{let Oe=Us(i,!n&&!o.autoid_concept_mnemonic);if(Object.keys(Oe).length)return d({problems:Oe});let xe=Vs(o.url,r,i),ie=xe.length?await Ws(xe,q):{url:u};if(ie.url)return l(),pe(xe.length?"Saved the concept":"There was nothing to change"),ge(ie.url);let Re=ie.stale?await Ys(u):void 0;d(Re&&Re.version!==q?.version?{problems:{},theirs:Re}:{problems:ie.problems??{}})}),S=m?.problems??{},w=q=>({value:i[q],onValue:Oe=>c({[q]:Oe}),problem:S[q]}),O=q=>({rows:i[q],onRows:Oe=>c({[q]:Oe}),problems:S}),T=q=>q?.map(([Oe])=>Oe)??[],G=()=>{p(),d(null)},B=()=>{l(),ge(u)},Ue=m?.theirs,L=Ue?s`<${K} tone="warn" title="${Ue.updated_by} saved this concept while you were editing">
        <p>Your changes are still here, and not saved. This is what changed meanwhile:</p>
        <${qo} changes=${Go(n??void 0,Ue)} />
        <div class="actions">
          <${k} kind="primary" busy=${h.busy} onClick=${()=>h.run(Ue)}>Save my changes on top<//>
          <${k} onClick=${B}>Discard my changes<//>
        </div>
      <//>`:m&&!h.error?s`<${K} tone="bad" title="Nothing was saved">${S.form??"Correct the marked fields and save again."}<//>`:a&&s`<${K} actions=${s`<${k} kind="small" onClick=${G}>Discard them<//>`}>Your unsaved changes from earlier are back.<//>`,me=[...ct(e),{title:n?n.display_name??n.id:"Concepts",href:u}];return s`
    <${W} title=${n?"Edit concept":"New concept"} trail=${me}>
      <${Te} onSubmit=${()=>h.run(n)} failure=${h.error??m}>
        ${h.error&&s`<${K} tone="bad" title="The save did not go through">${h.error.message} What you typed is still here.<//>`}
        ${L}
        <${v} title="Basics">
          <div class="field-grid four">
            <${f} label="Code" readOnly=${!!n} ...${w("id")}
              hint=${!n&&(o.autoid_concept_mnemonic?"Leave it empty to be given one.":"It cannot change later.")} />
            <${f} label="Class" list="classes" ...${w("concept_class")} />
            <${f} label="Datatype" list="datatypes" ...${w("datatype")} />
            <${f} label="External ID" optional ...${w("external_id")} />
          </div>
          <${be} id="classes" values=${[...T($?.concepts.concept_class),...Uc]} />
          <${be} id="datatypes" values=${[...T($?.concepts.datatype),...jc]} />
        <//>
        <${qn} kind="name" repo=${o} ...${O("names")} />
        <${qn} kind="description" repo=${o} ...${O("descriptions")} />
        <${Ks} repo=${o} used=${T($?.mappings.map_type)} ...${O("mappings")} />
        <${Jo} ...${O("attributes")} />
        <${Js} repo=${o} ...${O("parents")} />
        <div class="save-bar">
          <${f} label="Comment for the history" placeholder="Comment" ...${w("comment")} />
          <${k} onClick=${B}>Cancel<//>
          <${k} type="submit" kind="primary" busy=${h.busy}>Save<//>
        </div>
      <//>
    <//>
  `}function Xs({place:e,params:{code:t},query:o}){let{repo:n}=e,r=o.get("parent"),i=Ae(he(async a=>{if(!t)return{concept:null,stored:null,draft:Fs(n,r)};let c=`${n.url}concepts/${t}/`,[l,p]=await Promise.all([Ys(c,a),nt(`${c}mappings/`,a)]),m=Bs(l,p);return{concept:l,stored:m,draft:m}},[n,t,r]));return E(i,a=>s`<${Hc} place=${e} fresh=${a} />`,{page:!0})}var Uc,jc,Ys,ei=_(()=>{j();H();Hn();Gn();Gs();b();Dt();A();Y();te();zn();Qs();Q();X();Fe();Ko();We();P();Uc=["Diagnosis","Symptom","Finding","Test","Procedure","Drug","Question","Indicator","Misc"],jc=["N/A","Numeric","Coded","Text","Boolean","Date","Datetime"],Ys=(e,t)=>Ft(`${e}?includeParentConceptURLs=true`,t)});function pt({title:e,confirm:t,danger:o,action:n,onClose:r,children:i}){let a=yt(),c=ae(null);return qe(()=>{let l=c.current;return l?.showModal(),()=>l?.close()},[]),s`
    <dialog ref=${c} aria-labelledby=${a} onClose=${r}>
      <${Te} onSubmit=${n.run} failure=${n.error}>
        <h2 id=${a}>${e}</h2>
        ${i}
        <div class="actions">
          <${k} onClick=${r}>Close<//>
          ${t&&s`<${k} type="submit" kind=${o?"danger":"primary"} busy=${n.busy}>${t}<//>`}
        </div>
      <//>
    </dialog>
  `}function Ct({dialog:e,children:t,...o}){let[n,r]=g(!1);return s`<${k} ...${o} onClick=${()=>r(!0)}>${t}<//>${n&&e(()=>r(!1))}`}var Tt=_(()=>{j();b();Q()});function oi({concept:e,place:t,onClose:o}){let n=je("/collections/?verbose=true&sort=name"),r=n.data?.filter(ye)??[],[i,a]=g(""),[c,l]=g(ti[0][0]),p=r.find(({url:$})=>$===i)??r[0],m=N(async()=>{let $=t.kind==="source"?ue(t.base,e.id):e.url,u=await R("PUT",y(`${p.url}references/`,{cascade:c}),{body:{data:{expressions:[$]}}});if(!u.some(({added:h})=>h))throw new Error(u.flatMap(({message:h})=>h).join(" "));pe(`Added to ${p.name}`),o()}),d=s`<a class="button primary" href="#/new/collections/">New collection</a>`;return s`
    <${pt} title="Add to a collection" confirm=${p&&"Add"} action=${m} onClose=${o}>
      ${E(n,()=>p?s`
              <${f} label="Collection" value=${p.url} onValue=${a}
                options=${r.map(({url:$,name:u,owner:h})=>[$,`${u} (${h})`])} />
              <${f} label="What to add" options=${ti} value=${c} onValue=${l} />
            `:s`<${C} icon="collection" title="You have no collection yet" action=${d} />`)}
      <${z} error=${m.error} />
    <//>
  `}var ti,ni=_(()=>{j();H();b();A();te();D();Tt();Q();We();P();ti=[["sourcemappings","The concept and its mappings"],["sourcetoconcepts","The concept, its mappings and the concepts they lead to"],["","Only the concept"]]});function ri({concept:{url:e,retired:t},onDone:o,onClose:n}){let[r,i]=g(""),a=t?"Reactivate":"Retire",c=N(async()=>{let l=r.trim()||void 0;t?await R("PUT",`${e}reactivate/`,{body:{update_comment:l}}):await R("DELETE",e,{body:{retire_reason:l,update_comment:l}}),pe(`${a}d the concept`),o(),n()});return s`
    <${pt} title="${a} this concept?" confirm=${a} danger=${!t} action=${c} onClose=${n}>
      <p>${t?"It will show in lists and searches again.":"It leaves lists and searches, keeps its code and history, and can be reactivated."}</p>
      <${f} label="Reason" optional value=${r} onValue=${i} />
      <${z} error=${c.error} />
    <//>
  `}var si=_(()=>{j();H();b();A();Tt();Q();We();P()});function Qo({place:e,code:t,history:o,show:n}){let r=`concepts/${t}/`,i=e.base+r,a={uri:$e.value.query.get("uri")},c=J(y(i,a));return E(c,p=>{let m=e.kind==="source"&&!e.version&&ye(e.repo),d=[{title:"Details",href:y(i,a),current:!o},{title:"History",href:y(`${i}versions/`,a),current:o}],$=s`
      <${F}>${p.id}<//>
      ${p.retired&&s`<${x} tone="warn">Retired<//>`}
      ${p.is_copy&&s`<${x} tone="info">Copy<//>`}
      ${e.version&&s`<${x} tone="info">Version ${e.version}, read-only<//>`}
    `,u=s`
      <${Un} place=${e} below=${o?`${r}versions/`:r} />
      ${V.value.user&&!p.is_copy&&s`<${Ct} icon="collection"
        dialog=${S=>s`<${oi} concept=${p} place=${e} onClose=${S} />`}>
        Add to collection
      <//>`}
      ${m&&s`
        <${Ct} dialog=${S=>s`<${ri} concept=${p} onDone=${c.reload} onClose=${S} />`}>
          ${p.retired?"Reactivate":"Retire"}
        <//>
        <a class="button primary" href="#/edit${i}"><${I} name="edit" />Edit</a>
      `}
    `,h=[...ct(e),{title:"Concepts",href:`${e.base}concepts/`}];return s`
      <${W} title=${p.display_name??p.id} trail=${h} badges=${$} actions=${u} tabs=${d}>
        ${n(p,i)}
      <//>
    `},{page:!0})}var Jn=_(()=>{b();A();Y();te();D();ni();Tt();Ce();X();Fe();si();P();oe()});var ci={};ne(ci,{default:()=>ai});async function Wc(e,t,o){let n=i=>eo(y(`${e}versions/`,{uri:$e.value.query.get("uri"),verbose:!0,includeParentConceptURLs:!0,...i}),o),r=await n({limit:ii,page:t});return{...r,older:t<r.pages?(await n({limit:1,page:t*ii+1})).items[0]:void 0}}function Gc({version:e,before:t}){let o=Go(t,e);return s`
    <li>
      <h2>${t?"Changed":"Created"} by ${e.version_created_by}</h2>
      <p class="muted"><${ve} at=${e.version_created_on} exact /></p>
      ${e.update_comment&&s`<blockquote><bdi>${e.update_comment}</bdi></blockquote>`}
      ${o.length?s`<${qo} changes=${o} />`:s`<p class="muted">Its own fields stayed the same.</p>`}
    </li>
  `}function zc({url:e,page:t}){let o=Ae(he(n=>Wc(e,t,n),[e,t]));return s`<div class="card">
    ${E(o,n=>s`
      <ol class="timeline">
        ${n.items.map((r,i)=>s`<${Gc} version=${r} before=${n.items[i+1]??n.older} />`)}
      </ol>
      <${kt} found=${n} noun="version" />
    `)}
  </div>`}function ai({place:e,params:t,query:o}){let n=(r,i)=>s`<${zc} key=${r.version} url=${i} page=${Number(o.get("page"))||1} />`;return s`<${Qo} place=${e} code=${t.code} history show=${n} />`}var ii,li=_(()=>{j();H();Hn();b();A();Y();D();zn();Jn();P();Be();oe();ii=20});function mo({mapping:e,end:t,place:o}){let[n,r,i]=[e[`${t}_concept_code`],e[`${t}_concept_url`],e[`${t}_concept_name_resolved`]],a=r?vt(r)===o.repo.url:!1,c=i??e[`${t}_concept_name`],[l,p]=[e[`${t}_source_name`],e[`${t}_source_url`]],m=!i&&p?.includes("://"),d=!a&&(m?p?.replace(/^\w+:\/\/(www\.)?/,""):l??p),$=r&&e.is_copy?Io(o.base,n,r):r;return s`
    <span class="pair">
      ${i&&r?.startsWith("/")?s`<a href="#${a?ue(o.base,n):$}"><bdi>${c}</bdi></a>`:c&&s`<bdi>${c}</bdi>`}
      <span class="pair">${d&&s`<bdi class="muted">${d}</bdi>`}<${F}>${n}<//></span>
    </span>
  `}var Kn=_(()=>{b();D();oe()});var di={};ne(di,{default:()=>mi});function pi({columns:e,rows:t}){let[o,n]=g(!1);return s`
    <${ze} columns=${e} rows=${o?t:t.slice(0,Qn)} />
    ${t.length>Qn&&s`<div class="pager">
      <button class="link" onClick=${()=>n(!o)}>${o?"Show fewer":`Show all ${M(t.length)}`}</button>
    </div>`}
  `}function ui({title:e,labels:t}){let o=[{title:e,kind:"main",cell:r=>s`
        <span class="prose ${r.retired?"muted":""}"><${io} locale=${r.locale}>${r.name??r.description}<//></span>
        ${r.retired?s` <${x} tone="warn">Retired<//>`:r.locale_preferred&&s` <${x} tone="good">Preferred<//>`}
      `},{title:"Language",kind:"tight",cell:r=>Pe(r.locale)},{title:"Type",kind:"tight",cell:r=>s`<span class="muted">${r.name_type??r.description_type}</span>`}],n=t.toSorted((r,i)=>Number(r.retired)-Number(i.retired));return t.length>0&&s`<${v} title="${e}s" flush><${pi} columns=${o} rows=${n} /><//>`}function qc({place:e,concept:t,url:o}){let n=je(y(`${o}mappings/`,{includeInverseMappings:!0,uri:vt(t.url)})),r=a=>a.from_concept_code===t.id&&vt(a.from_concept_url??t.url)===vt(t.url),i=(a,c,l)=>{let p=[{title:"Relationship",kind:"tight",cell:m=>s`<${x}>${m.map_type}<//>`},{title:c==="to"?"To":"From",cell:m=>s`<${mo} mapping=${m} end=${c} place=${e} />`}];return s`<${v} title=${a} flush=${l.length>0}>
      ${l.length?s`<${pi} columns=${p} rows=${l} />`:s`<p class="muted">None.</p>`}
    <//>`};return E(n,a=>[i("Mappings from this concept","to",a.filter(r)),i("Mappings to this concept","from",a.filter(c=>!r(c)))])}function Jc({place:e,concept:t,url:o}){let n=se(`${o}parents/`).data,r=se(`${o}children/?limit=${Qn}`).data;if(!n?.total&&!r?.total)return null;let i=c=>c?.total&&s`<ul class="links">
      ${c.items.toSorted((l,p)=>jt(l.id,p.id)).map(({id:l,name:p,display_name:m})=>s`<li class="pair">
          <a href="#${ue(e.base,l)}"><bdi>${m??p??l}</bdi></a><${F}>${l}<//>
        </li>`)}
      ${c.total>c.items.length&&s`<li class="muted">and ${M(c.total-c.items.length)} more</li>`}
    </ul>`,a=s`<a href="#${y(`${e.base}hierarchy/`,{concept:t.id})}">Show in tree</a>`;return s`<${v} title="Hierarchy" actions=${a}><div class="wide"><${Ge} items=${{Parents:i(n),Children:i(r)}} /></div><//>`}function mi({place:e,params:t}){let o=(n,r)=>{let i={Class:n.concept_class,Datatype:n.datatype,"External ID":n.external_id&&s`<${F}>${n.external_id}<//>`,Changed:s`<${ve} at=${n.updated_on} /> by ${n.updated_by}`};return s`
      ${n.retired&&s`<${K} tone="warn" title="This concept is retired">${n.retire_reason&&s`<bdi>${n.retire_reason}</bdi>`}<//>`}
      ${n.is_copy&&s`<${K} title="This is the collection's own copy">It came with an export, and shows the concept as ${n.owner} / ${n.source} had it then.<//>`}
      <div class="with-side">
        <div class="stack">
          <${ui} title="Name" labels=${n.names} />
          <${ui} title="Description" labels=${n.descriptions} />
          <${qc} place=${e} concept=${n} url=${r} />
        </div>
        <div class="stack">
          <${v} title="About"><${Ge} items=${i} /><${tt} text=${_e+r} what="API address" /><//>
          ${Object.keys(n.extras).length>0&&s`<${v} title="Attributes"><${at} extras=${n.extras} /><//>`}
          ${e.kind==="source"&&s`<${Jc} place=${e} concept=${n} url=${r} />`}
        </div>
      </div>
    `};return s`<${Qo} place=${e} code=${t.code} show=${o} />`}var Qn,$i=_(()=>{j();H();ee();b();A();D();Jn();Kn();X();P();Be();oe();Qn=12});function Et({label:e,query:t,focus:o}){let n=t.get("q")??"",r=ae(null),i=ae(0);return fe(()=>{r.current&&!i.current&&(r.current.value=n)},[n]),fe(()=>(o&&r.current?.focus(),()=>clearTimeout(i.current)),[o]),s`
    <div class="search" role="search">
      <${I} name="search" />
      <input ref=${r} type="search" dir="auto" aria-label=${e} placeholder=${e} onInput=${()=>{clearTimeout(i.current),i.current=window.setTimeout(()=>{i.current=0,ke({q:r.current?.value})},120)}} />
    </div>
  `}function Xn(e,t,o){let n=Yn(e).filter(r=>r!==t);ke({[e]:(o?[...n,t]:n).join(",")})}function Kc({facet:{key:e,title:t,name:o=String},counts:n}){let[r,i]=g(!1),a=Yn(e),c=a.filter(p=>!n.some(([m])=>m===p)),l=[...n,...c.map(p=>[p,0])];return l.length?s`
    <fieldset class="facet">
      <legend>${t}</legend>
      ${l.filter(([p],m)=>r||m<fi||a.includes(p)).map(([p,m])=>s`<${De} key=${p} checked=${a.includes(p)}
            label=${s`<bdi>${o(p)}</bdi><span class="muted">${M(m)}</span>`}
            onValue=${d=>Xn(e,p,d)} />`)}
      ${l.length>fi&&s`<button class="link" onClick=${()=>i(!r)}>${r?"Show fewer":`Show all ${l.length}`}</button>`}
    </fieldset>
  `:null}function Qc(){let[e,t]=g(""),[o,n]=g("");return s`
    <${Te} onSubmit=${()=>{e.trim()&&(o.trim()?ke({[`extras.${e.trim()}`]:o.trim()}):Xn(hi,e.trim(),!0),t(""),n(""))}}>
      <fieldset class="facet stack">
        <legend>Attribute</legend>
        <${f} label="Attribute name" value=${e} onValue=${t} />
        <${f} label="Attribute value" value=${o} onValue=${n}
          hint="* stands for any text, and ! in front excludes. Leave it empty for any value." />
        <${k} type="submit" kind="small" icon="plus">Add filter<//>
      </fieldset>
    <//>
  `}function Yc(e,t){return[...e].flatMap(([o,n])=>{let r=o===hi?{title:"Has attribute",name:String}:t.find(a=>a.key===o);if(r){let{title:a,name:c=String}=r;return Yn(o).map(l=>({title:`${a}: ${c(l)}`,remove:()=>Xn(o,l,!1)}))}let i=`${o.slice(7)}: ${n}`;return o.startsWith("extras.")?[{title:i,remove:()=>ke({[o]:null})}]:[]})}function Wt({path:e,query:t,label:o,facets:n,retirable:r,focus:i,tools:a,children:c}){let[l,p]=g(!1),m=r&&!t.has("includeRetired")&&"false",d=J(y(e,{facetsOnly:!0,retired:m,page:null,sort:null},t)).data?.facets?.fields??{},$=Yc(t,n);return s`
    <div class="faceted">
      <div class="toolbar">
        <${Et} label=${o} query=${t} focus=${i} />
        <${k} kind="filter-toggle" icon="filter" aria-expanded=${l} onClick=${()=>p(!l)}>Filters<//>
        ${a}
      </div>
      <aside class="filters ${l?"open":""}" aria-label="Filters">
        ${n.map(u=>s`<${Kc} key=${u.key} facet=${u} counts=${d[u.key]??[]} />`)}
        ${r&&s`<fieldset class="facet">
          <legend>Status</legend>
          <${De} label="Include retired" checked=${t.has("includeRetired")}
            onValue=${u=>ke({includeRetired:u})} />
        </fieldset>`}
        <${Qc} />
      </aside>
      <div class="results stack">
        ${$.length>0&&s`<div class="chips">
          ${$.map(({title:u,remove:h})=>s`<button class="chip" aria-label="Remove the filter ${u}" onClick=${h}>
              <bdi>${u}</bdi><${I} name="close" />
            </button>`)}
        </div>`}
        <div class="card">${c}</div>
      </div>
    </div>
  `}var hi,fi,Yn,mt,Ot=_(()=>{j();ee();b();A();Y();D();Q();Ce();hi="extras.exists",fi=7;Yn=e=>$e.value.query.get(e)?.split(",")??[];mt=e=>[...e.keys()].some(t=>!["page","sort","includeRetired"].includes(t))});function Xc(e,t){return t&&e.is_copy?`#${Io(t.base,e.id,e.url)}`:`#${t?.kind==="source"?ue(t.base,e.id):e.url}`}function Yo({place:e,query:t,empty:o,tools:n}){let r=`${e?.base??"/"}concepts/`,i=!!t.get("q")?.trim(),a=se(y(r,{sort:t.get("sort")??(!i&&"id")},t)),c=[["",i?"Best match":"Code"],["name","Name"],["-last_update","Last changed"]],l=e?.kind==="source"?_i:[{key:"source",title:"Source"},..._i],p=s`<div class="inline">
    <${f} label="Sort by" options=${c} value=${t.get("sort")??""} onValue=${d=>ke({sort:d})} />
  </div>`,m=s`<${C} title="No concept matches">Try fewer words, another spelling, or remove a filter.<//>`;return s`
    <${Wt} path=${r} query=${t} label="Search by name or code" facets=${l} retirable focus=${!e} tools=${[p,n]}>
      <${ut} load=${a} columns=${Zn(e)} noun="concept" empty=${mt(t)?m:o} />
    <//>
  `}var _i,Zn,Xo=_(()=>{ee();b();A();Y();D();Q();Ot();P();Be();oe();_i=[{key:"conceptClass",title:"Class"},{key:"datatype",title:"Datatype"},{key:"locale",title:"Language",name:Pe}];Zn=e=>[{title:"Code",kind:"tight",cell:t=>s`<${F}>${t.id}<//>`},{title:"Name",kind:"main",cell:t=>s`
      <a href=${Xc(t,e)}><${ao} concept=${t} /></a>
      ${t.retired&&s` <${x} tone="warn">Retired<//>`}
    `},{title:"Class",cell:t=>t.concept_class},{title:"Datatype",kind:"minor",cell:t=>s`<span class="muted">${t.datatype}</span>`},e?.kind!=="source"&&{title:"Source",cell:t=>s`${t.owner} / ${t.source}${t.is_copy&&s` <${x} tone="info">Copy<//>`}`}]});function dt({place:{repo:e,kind:t,version:o}}){let n=y("/imports/",{into:e.url}),[r,i]=t==="source"?["Write the first one, or import a spreadsheet.",s`<a class="button" href="#${n}">Import a file</a><a class="button" href="#/new${e.url}concepts/">Write a concept</a>`]:["Open a concept in any source and choose Add to collection, or import a list of codes.",s`<a class="button" href="#${n}">Import a file</a><a class="button" href="#/concepts/">Find concepts</a>`],a=!o&&ye(e);return s`<${C} icon=${t} title="No concepts yet" action=${a&&i}>${a&&r}<//>`}var $o=_(()=>{b();te();D();P()});var yi={};ne(yi,{default:()=>gi});function gi({place:e,query:t}){let o=e.kind==="source"&&!e.version&&ye(e.repo),n=s`<a class="button primary" href="#/new${e.base}concepts/"><${I} name="plus" />New concept</a>`;return s`
    <${Le} place=${e} tab="concepts">
      <${Yo} place=${e} query=${t} tools=${o&&n} empty=${s`<${dt} place=${e} />`} />
    <//>
  `}var bi=_(()=>{b();te();Xo();Ce();$o();Fe()});var xi={};ne(xi,{default:()=>wi});function wi({params:{kind:e},query:t}){let{noun:o,icon:n,lead:r,facets:i}=Zc[e],a=se(y(`/${e}/`,{verbose:!0,sort:!t.get("q")&&"name"},t)),c=s`<a class="button primary" href="#/new/${e}/"><${I} name="plus" />New ${o}</a>`,l=mt(t)?s`<${C} title="No ${o} matches">Try fewer words, or remove a filter.<//>`:s`<${C} icon=${n} title="No ${o}s yet">Create the first, or sign in to see private ones.<//>`;return s`
    <${W} title="${Je(o)}s" lead=${r} actions=${c}>
      <${Wt} path="/${e}/" query=${t} label="Search ${o}s" facets=${i}>
        ${E(a,p=>p.total?s`
                ${e==="orgs"?s`<${Wo} orgs=${p.items} />`:s`<${Ht} repos=${p.items} />`}
                <${kt} found=${p} noun=${o} />
              `:l)}
      <//>
    <//>
  `}var vi,Zc,Si=_(()=>{ee();b();A();D();Ce();X();lo();Ot();P();Be();vi=e=>[{key:`${e}Type`,title:"Type"},{key:"owner",title:"Owner"},{key:"locale",title:"Language",name:Pe}],Zc={sources:{noun:"source",icon:"source",lead:"Dictionaries and code systems, where concepts are written and kept.",facets:vi("source")},collections:{noun:"collection",icon:"collection",lead:"Sets of concepts picked from sources, for one clinic, form or report.",facets:vi("collection")},orgs:{noun:"organization",icon:"org",lead:"The teams that own sources and collections.",facets:[]}}});var Ti={};ne(Ti,{default:()=>Ci});function er({tree:e,parent:t,page:o=1}){let{base:n}=e.place,r=t===void 0?`${n}concepts/`:`${ue(n,t)}children/`,i=se(y(r,{onlyParentLess:t===void 0,sort:"id",limit:ki,page:o})),[a,c]=g(!1);if(!i.data||i.error)return s`<li>${E(i,()=>null)}</li>`;let{items:l,total:p,pages:m}=i.data;return!p&&t===void 0?s`<li><${dt} place=${e.place} /></li>`:s`
    ${l.toSorted((d,$)=>jt(d.id,$.id)).map(d=>s`<${el} key=${d.id} tree=${e} concept=${d} alone=${p===1&&t===void 0} />`)}
    ${o<m&&(a?s`<${er} tree=${e} parent=${t} page=${o+1} />`:s`<li><button class="link" onClick=${()=>c(!0)}>Show more (${M(p-o*ki)} left)</button></li>`)}
  `}function el({tree:e,concept:t,alone:o}){let[n,r]=[t.id===e.chosen,e.ancestors.includes(t.id)],[i,a]=g(o),c=ae(null);fe(()=>{(r||n)&&a(!0),n&&c.current?.scrollIntoView({block:"nearest"})},[r,n]);let l=m=>{m.ctrlKey||m.metaKey||m.shiftKey||(m.preventDefault(),ke({concept:t.id}))};return s`
    <li>
      <div class="node" onKeyDown=${m=>{let d=[...document.querySelectorAll(".node a")],$={ArrowDown:1,ArrowUp:-1}[m.key];if($)d[d.indexOf(c.current)+$]?.focus();else if(!m.altKey&&["ArrowRight","ArrowLeft"].includes(m.key))a(m.key==="ArrowRight");else return;m.preventDefault()}}>
        ${t.has_children&&s`<button class="icon-button" aria-expanded=${i} aria-label="Children of ${t.id}" onClick=${()=>a(!i)}>
          <${I} name="next" />
        </button>`}
        <a ref=${c} href="#${Se({concept:t.id})}" aria-current=${n} onClick=${l}>
          <${F}>${t.id}<//><${ao} concept=${t} />
        </a>
      </div>
      ${i&&t.has_children&&s`<ul><${er} tree=${e} parent=${t.id} /></ul>`}
    </li>
  `}function tl({place:e,concept:t}){let o=t.descriptions.find(({retired:r})=>!r),n=y(`/new${e.base}concepts/`,{parent:t.id});return s`
    <${v} title=${s`<${ao} concept=${t} />`}>
      <div class="stack detail">
        ${o&&s`<p class="prose"><${io} locale=${o.locale}>${o.description}<//></p>`}
        <${Ge} items=${{Code:s`<${F}>${t.id}<//>`,Class:t.concept_class,Datatype:t.datatype}} />
        ${Object.keys(t.extras).length>0&&s`<${at} extras=${t.extras} />`}
      </div>
      <div class="actions">
        <a class="button primary" href="#${ue(e.base,t.id)}">Open concept</a>
        ${!e.version&&ye(e.repo)&&s`<a class="button" href="#${n}">Add a child</a>`}
      </div>
    <//>
  `}function Ci({place:e,query:t}){let o=t.get("concept"),n=J(o&&`${ue(e.base,o)}?includeHierarchyPath=true`),r={place:e,chosen:o,ancestors:n.data?.hierarchy_path?.map(bt)??[]};return s`
    <${Le} place=${e} tab="hierarchy">
      <div class="with-side">
        <div class="card"><ul class="tree" aria-label="Concept hierarchy"><${er} tree=${r} /></ul></div>
        <div class="preview ${o?"chosen":""}">
          ${o?E(n,i=>s`<${tl} place=${e} concept=${i} />`):s`<div class="card"><${C} icon="tree" title="Choose a concept">The arrow keys move through the tree, and open and close its branches.<//></div>`}
        </div>
      </div>
    <//>
  `}var ki,Ei=_(()=>{j();ee();b();A();Y();te();D();Ce();$o();X();Fe();P();oe();ki=200});var Ai={};ne(Ai,{default:()=>Ri});function Oi({kind:e,title:t}){let o=se(`/${e}s/?verbose=true&limit=5`),n=s`
    <a class="button" href="#/new/${e}s/">New ${e}</a>
    ${e==="source"&&s`<a class="button primary" href="#/imports/">Import a file</a>`}
  `;return s`
    <${v} title=${t} actions=${!!o.data?.total&&s`<a href="#/${e}s/">All ${e}s</a>`} flush>
      ${E(o,({items:r})=>r.length?s`<${Ht} repos=${r} />`:s`<${C} icon=${e} title="No ${e}s yet" action=${n}>${ol[e]}<//>`)}
    <//>
  `}function nl({q:e}){let t=se(y("/concepts/",{q:e,limit:10})),o=t.data?.total?s`<a href="#${y("/concepts/",{q:e})}">See and filter ${Z(t.data.total,"result")}</a>`:null;return s`
    <${v} title="Best matches" actions=${o} flush>
      ${E(t,({items:n})=>n.length?s`<${ze} columns=${Zn()} rows=${n} busy=${t.busy} />`:s`<${C} title="No concept matches">Try fewer words, or another spelling.<//>`)}
    <//>
  `}function Ri({query:e}){wt("");let t=e.get("q")?.trim();return s`
    <div class="hero">
      <div class="wrap">
        <h1>Find a health concept</h1>
        <p class="lead">Search every dictionary on this server by name, synonym or code, in any language.</p>
        <${Et} label="Search all concepts" query=${e} />
      </div>
    </div>
    <div class="wrap page-body">
      ${t?s`<${nl} q=${t} />`:s`<div class="halves"><${Oi} kind="source" title="Sources" /><${Oi} kind="collection" title="Collections" /></div>`}
    </div>
  `}var ol,Pi=_(()=>{ee();b();A();D();Xo();X();lo();Ot();P();Be();ol={source:"A source is a dictionary or code system. Create one, or import a spreadsheet.",collection:"A collection picks concepts from sources, for one clinic, form or report."}});async function Ni(e,t){let o=document.createElement("a");o.href=URL.createObjectURL(await e.blob()),o.download=/filename="?([^";]+)/.exec(e.headers.get("Content-Disposition")??"")?.[1]??t,o.click(),setTimeout(()=>URL.revokeObjectURL(o.href),6e4)}async function Mi(e,t,o){let n=`${He(e.url,t)}export/`,r=Date.now()+sl;for(let i=0;Date.now()<r;i++){let a=await Lt("GET",`${n}?format=${o}`);if(a.status===200)return Ni(a,`${e.owner}_${e.short_code}_${t}.${o}`);if(a.status===rl){if(i>0)throw new ce(500,{detail:"The export could not be built. Try again."});await Lt("POST",`${n}?noRedirect=true`)}await new Promise(c=>setTimeout(c,1e3))}throw new ce(503,{detail:"The export is still being built. Try again in a few minutes."})}var Ii,rl,sl,tr=_(()=>{H();D();Ii=async(e,t)=>Ni(await Lt("GET",e),t),rl=204,sl=3e5});function Fi(e){Ee(e.name===Ne.value.file?.name?{file:e}:{...fo,file:e})}function tn(e){let t=Rt(e)===Rt(Ne.value.target);Ee(t?{target:e}:{target:e,columns:{}})}function Gt({target:e,newOwner:t,newOrg:o,newId:n}){if(!$t(e))return e;let r=t===en?o.trim()&&`/orgs/${Di(o)}/`:t;return r&&n.trim()&&`${r}${e}s/${Di(n)}/`}function or(e){let t=Object.entries(e).map(([o,n])=>[o,n.trim()]).filter(([,o])=>o);return t.length?JSON.stringify(Object.fromEntries(t)):""}function on(e){let t=Gt(e),o=e.exportOwner.trim(),n=Rt(e.target)?or({source:e.codeSource}):or({concept_class:e.conceptClass,datatype:e.datatype,locale:e.locale});return{into:t,create:$t(e.target)?!!t:e.create,columns:or({...e.columns,...al(e.typedColumns)}),defaults:n,sheet:e.sheet,encoding:e.encoding,decimal:e.decimal,date_order:e.dateOrder,owner:o,owner_type:o&&e.exportOwnerType,version:e.exportVersion.trim()}}function Wi(e){let{way:t,file:o,text:n,url:r,target:i}=e,a=t==="file"?o:t==="url"?r.trim():rr(n);if(!a)throw new Error({file:"Choose a file first.",url:"Give the file's URL first."}[t]??"Paste some rows first.");if($t(i)&&!Gt(e))throw new Error(`Give the new ${i} an owner and an ID first.`);let c=Vi(e.typedColumns).find(l=>!Hi(l));if(c)throw new Error(`Under Columns, write “${c}” as a title, an equals sign and a reading.`);return a}var nr,Zo,en,fo,Li,il,Ne,Ee,re,Bi,Ui,ji,$t,Rt,Di,Vi,Hi,al,rr,At=_(()=>{Xe();nr="source",Zo="collection",en="organization",fo={sheet:"",encoding:"",decimal:"",dateOrder:"",columns:{},typedColumns:"",conceptClass:"",datatype:"",locale:"",codeSource:"",exportOwner:"",exportOwnerType:"Organization",exportVersion:""},Li={target:"",newOwner:"",newOrg:"",newId:"",create:!1},il={way:"file",file:null,text:"",url:"",queue:"",update:!0,...Li,...fo},Ne=new Me(il),Ee=e=>Ne.set({...Ne.value,...e}),re=e=>({value:Ne.value[e],onValue:t=>Ee({[e]:t})});Bi=e=>Ee({...fo,way:e});Ui=()=>Ee({...fo,file:null}),ji=()=>Ee({...Li,...fo,file:null}),$t=e=>e===nr||e===Zo,Rt=e=>e===Zo||e.split("/")[3]==="collections",Di=e=>encodeURIComponent(e.trim()).replaceAll("%40","@");Vi=e=>e.split(`
`).filter(t=>t.trim()),Hi=e=>/^\s*(.*\S)\s*=\s*(\S.*)$/.exec(e)?.slice(1),al=e=>Object.fromEntries(Vi(e).map(Hi).filter(t=>t!==void 0));rr=e=>e.trim()?new File([e],"pasted text"):null});async function sr(e){await e.slice(0,1).arrayBuffer().catch(()=>{throw new Error(`${e.name} has changed or moved since you chose it. Choose it again.`)})}async function ir(e){if(typeof e=="string")return{file_url:e};if(e.size>ll)throw new Error("This file is larger than 500 MB. Split it, or zip it.");await sr(e);let{upload:t,url:o}=e.size>cl?await R("POST","/importers/uploads/"):{upload:"",url:""};if(o){let r=await fetch(o,{method:"PUT",body:e}).catch(()=>Promise.reject(Po()));if(!r.ok)throw new ce(r.status,{detail:"The file store refused the upload. Try again."});return{upload:t}}let n=new FormData;return n.set("file",e),n}async function _o(e,t){let o=Wi(e),n=e.queue.trim(),r=n?`${ft}${encodeURIComponent(n)}/`:ft,i={...on(e),file_name:o instanceof File&&o.name,update_if_exists:String(e.update),test_mode:t},a=await R("POST",y(r,i),{body:await ir(o)});return ho.set(a.id,e),t||ji(),ar(a)}function nn(e){return zt(e)?{title:e.state==="PENDING"?"Waiting":"Running",tone:"info"}:e.state==="REVOKED"?{title:"Cancelled",tone:"plain"}:e.state==="FAILURE"?{title:"Failed",tone:"bad"}:Nt(e,"failed")?{title:"Finished with errors",tone:"warn"}:{title:"Finished",tone:"good"}}var ft,cl,ll,ho,Pt,ar,zt,go,Nt,qt=_(()=>{H();At();D();ft="/importers/bulk-import/",cl=4*1024*1024,ll=500*1024*1024,ho=new Map;Pt=e=>e.replaceAll("with --as-version","in the field “Export's version”"),ar=e=>`/imports/${encodeURIComponent(e.id)}/`,zt=e=>["PENDING","STARTED","RETRY"].includes(e.state),go=[{key:"created",title:"Created",would:"Would create",tone:"good",of:["created"]},{key:"updated",title:"Updated",would:"Would update",tone:"info",of:["updated"]},{key:"deleted",title:"Removed",would:"Would remove",tone:"warn",of:["deleted"]},{key:"unchanged",title:"Unchanged",would:"No change",tone:"plain",of:["unchanged","exists","skipped"]},{key:"failed",title:"Failed",would:"Would fail",tone:"bad",of:["failed","invalid","permission_denied","not_found","exception","unknown"]}],Nt=(e,t)=>(go.find(o=>o.key===t)?.of??[]).reduce((o,n)=>o+(e.report?.[n]??0),0)});function ur({kind:e,locale:t,key:o="",type:n,mapType:r="",source:i}){return e==="attr"?n?`attr:${o}:${n}`:`attr:${o}`:e==="map"?i?`map:${r}:${i}`:`map:${r}`:cr(e)&&t?`${e}[${t}]`:e}function pr(e,t){let o=({title:i})=>i.trim().toLowerCase(),n=o(e[t]),r=e.filter(i=>o(i)===n).length===1;return n&&r&&!n.startsWith("#")?e[t].title:`#${t+1}`}var Gi,zi,qi,cr,ul,lr,yo,mr=_(()=>{Gi=[["id","Code"],["name","Name"],["short_name","Short name"],["synonyms","Synonyms"],["description","Description"],["concept_class","Class"],["datatype","Datatype"],["parent","Parent"],["external_id","External ID"],["retired","Retired"],["attr","Attribute"],["map","Mapping"],["answers","Answers"],["members","Set members"],["ignore","Leave out"]],zi=[["id","Code"],["source","Source"],["expression","Expression"],["ignore","Leave out"]],qi=[["","Text"],["float","Number"],["int","Whole number"],["bool","Yes or no"],["list","List"],["json","JSON"]],cr=e=>["name","short_name","synonyms","description"].includes(e),ul=[/^(?<kind>name|short_name|synonyms|description)\[(?<locale>[^\]]*)\]$/,/^(?<kind>attr):(?<key>.*?)(?::(?<type>float|int|bool|list|json))?$/s,/^(?<kind>map):(?<mapType>[^:]*)(?::(?<source>.*))?$/],lr=e=>({kind:e,...ul.map(t=>t.exec(e)?.groups).find(Boolean)});yo=({title:e},t)=>e.trim()||`Column ${t+1}`});function sn({urls:e,actions:t,children:o}){let n=new Set(e.map(a=>a.split("/")[3]==="collections"?"collection":"source")),[r]=n,i=n.size===1?Z(e.length,r):`${e.length} sources and collections`;return s`
    <${K} tone="warn" title=${e.length===1?`The ${r} does not exist`:`${i} do not exist`} actions=${t}>
      <ul>${e.map(a=>s`<li><${F}>${a}<//></li>`)}</ul>
      ${o}
    <//>
  `}var rn,bo,dr=_(()=>{ee();b();qt();P();oe();rn=({warnings:e=[]})=>e.length>0&&s`<${K} title="Worth a look"><ul>${e.map(t=>s`<li><bdi>${Pt(t)}</bdi></li>`)}</ul><//>`,bo=e=>e.length===1?"Create it":"Create them"});function hr({task:{summary:e}}){let t=e?.total?{max:e.total,value:e.processed}:{};return s`<progress key=${!!e?.total} aria-label="Progress" ...${t} />`}function Ji({query:e}){let t=J(`${ft}?verbose=true`),o=t.data??[];No(t,o.some(zt));let n=Object.entries(ml),r=n.map(([a,{label:c,of:l}])=>{let p=[...new Set([...o.map(l),e.get(a)])].filter(Boolean).sort();return s`<div class="inline">
      <${f} label=${c} options=${[["","Any"],...p.map(m=>[m,m])]} value=${e.get(a)??""}
        onValue=${m=>ke({[a]:m})} />
    </div>`}),i=()=>{if(!o.length)return s`<${C} icon="upload" title="No imports yet">Your imports and checks stay here for seven days.<//>`;let a=o.filter(m=>n.every(([d,{of:$}])=>!e.has(d)||$(m)===e.get(d)));if(!a.length)return s`<${C} title="No task matches these filters" />`;let c=Number(e.get("page"))||1,l={total:a.length,page:c,pages:Math.ceil(a.length/$r)},p=a.slice((c-1)*$r,c*$r);return s`<${ze} columns=${pl} rows=${p} /><${kt} found=${l} noun="task" />`};return s`<${v} title="Your tasks" actions=${o.length>0&&r} flush>${E(t,i)}<//>`}var $r,fr,_r,pl,ml,gr=_(()=>{ee();b();qt();A();Y();Q();X();P();Be();oe();$r=15,fr=({task:e})=>s`<${x} tone=${nn(e).tone}>${nn(e).title}<//>`;_r=e=>`${e.test_mode?"Check":"Import"}${e.file_name?` of ${e.file_name}`:""}`,pl=[{title:"Task",kind:"main",cell:e=>s`<a href="#${ar(e)}"><bdi>${_r(e)}</bdi></a>`},{title:"Status",cell:e=>s`<${fr} task=${e} />`},{title:"Rows",kind:"minor",cell:e=>zt(e)?s`<${hr} task=${e} />`:M(e.summary?.processed??0)},{title:"Queue",kind:"minor",cell:e=>s`<bdi class="muted">${e.queue}</bdi>`},{title:"Submitted",cell:e=>s`<${ve} at=${e.created_at} exact />`}],ml={kind:{label:"Kind",of:e=>e.test_mode?"Check":"Import"},status:{label:"Status",of:e=>nn(e).title},queue:{label:"Queue",of:e=>e.queue??""}}});var Yi={};ne(Yi,{default:()=>Qi});function dl({task:e,query:t}){let o=e.missing?.length?null:Nt(e,"failed")?"failed":"all",n=t.get("show")??o,r=go.find(({key:u})=>u===n),i=r?.of.filter(u=>e.report?.[u]).join(",")||r?.key,a=se(n&&y(ft,{task:e.id,result:"lines",outcome:i,page:t.get("page"),limit:50})),c=N(u=>Ii(y(ft,{task:e.id,result:u}),`import-report.${u}`)),l=u=>go.find(({of:h})=>h.includes(u.outcome)),p=u=>["updated","unchanged",!e.test_mode&&"created"].includes(l(u)?.key??""),m=[{title:"Row",kind:"tight",cell:({line:u})=>s`<span class="muted"><span class="phone-only">Row </span>${u}</span>`},{title:"Outcome",kind:"tight",cell:u=>{let h=l(u);return s`<${x} tone=${h?.tone}>${h?yr(e,h):u.outcome}<//>`}},{title:"Type",kind:"tight",cell:({type:u})=>u},{title:"ID",cell:u=>u.id&&(u.url&&p(u)&&Ho(u.url)?s`<a href="#${u.url}"><bdi>${u.id}</bdi></a>`:s`<${F}>${u.id}<//>`)},{title:"Details",cell:({message:u,url:h})=>u?s`<bdi>${Pt(u)}</bdi>`:s`<span class="muted">${h}</span>`}],d=(u,h,S,w)=>s`
    <a class="stat ${S?w:""}" href="#${Se({show:u,page:null})}" aria-current=${u===n}>
      <span>${h}</span><strong>${M(S)}</strong>
    </a>
  `,$=s`
    ${Nt(e,"failed")>0&&s`<${k} kind="small" icon="download" onClick=${()=>c.run("csv")}>Failed rows (CSV)<//>`}
    <${k} kind="small" icon="download" onClick=${()=>c.run("json")}>Full report (JSON)<//>
  `;return s`
    <div class="stats six">
      ${d("all","All rows",e.summary?.processed??0,"")}
      ${go.map(u=>d(u.key,yr(e,u),Nt(e,u.key),u.tone))}
    </div>
    <${z} error=${c.error} />
    ${n&&s`<${v} title=${r?yr(e,r):"All rows"} actions=${$} flush>
      <${ut} load=${a} columns=${m} noun="row" empty=${s`<${C} icon="check" title="No such rows" />`} />
    <//>`}
  `}function Ki({task:e}){let t=ho.get(e.id);return t?s`<a class="button" href="#/imports/" onClick=${()=>Ne.set(t)}>Change the options</a>`:s`<a class="button" href="#/imports/">Back to Import</a>`}function $l({task:e,urls:t}){let o=ho.get(e.id),n=N(async()=>o&&Ze(await _o({...o,create:!0},e.test_mode))),r=o?s`
        <${Ki} task=${e} />
        <${k} kind="primary" icon="plus" busy=${n.busy} onClick=${n.run}>
          ${bo(t)} and ${e.test_mode?"check":"import"} again
        <//>
      `:s`<a class="button primary" href="#/imports/?create=true">${bo(t)}: choose the file again</a>`,i=`${M(Nt(e,"failed"))} of ${Z(e.summary?.processed??0,"row")}`;return s`
    <${sn} urls=${t} actions=${r}>
      ${e.test_mode?`${i} would fail. A check writes nothing, and only the import itself creates what is missing.`:`${i} failed.`}
    <//>
    <${z} error=${n.error} />
  `}function hl({task:e}){let t=ho.get(e.id),o=N(async()=>t&&Ze(await _o(t,!1))),n=s`<${Ki} task=${e} />`,[r,i]=[Nt(e,"failed"),e.summary?.processed??0],a=e.test_mode||!i?"Nothing was written.":`The ${Z(i,"row")} before that point went through as shown below.`;if(e.state==="FAILURE")return s`<${K} tone="bad" title="The file could not be imported" actions=${n}><bdi>${Pt(e.error_message??"")}</bdi> ${a}<//>`;if(e.state==="REVOKED")return s`<${K} tone="warn" title="Cancelled">${a}<//>`;if(e.missing?.length)return s`<${$l} task=${e} urls=${e.missing} />`;let c=r?"warn":"good";if(!e.test_mode){let p=r?`${M(r)} of ${Z(i,"row")} failed`:`Imported ${Z(i,"row")}`;return s`<${K} tone=${c} title=${p} actions=${r>0&&n}>${r>0&&"Correct them and import the file again. Rows that went through are not doubled."}<//>`}let l=s`
    ${t&&s`<a class="button" href="#/imports/" onClick=${Ui}>Choose another file</a>`}
    ${n}
    ${t&&r<i&&s`<${k} kind="primary" icon="upload" busy=${o.busy} onClick=${o.run}>
      ${r?`Import the other ${Z(i-r,"row")}`:`Import ${Z(i,"row")}`}
    <//>`}
  `;return s`
    <${K} tone=${c} actions=${l} title=${r?`${M(r)} of ${Z(i,"row")} would fail`:"Every row is ready to import"}>
      This was a check, so nothing was written.
    <//>
    <${z} error=${o.error} />
  `}function _l({task:e,onChange:t}){let o=N(()=>R("DELETE",`/tasks/${encodeURIComponent(e.id)}/`).finally(t)),{processed:n=0,total:r}=e.summary??{},i=e.state==="PENDING"?"Waiting for its turn":r?`${M(n)} of ${Z(r,"row")}`:"Reading the file";return s`
    <${v} title=${e.test_mode?"Checking":"Importing"} note=${i}
      actions=${s`<${k} busy=${o.busy} onClick=${o.run}>Cancel<//>`}>
      <${hr} task=${e} />
      <p class="muted">You can leave this page. The work goes on without it.</p>
      <${z} error=${o.error} />
    <//>
  `}function Qi({params:e,query:t}){let o=J(y(ft,{task:rt(e.task),result:"report"})),n=!!(o.data&&zt(o.data));No(o,n);let r=!!o.data&&!n&&!o.data.test_mode;fe(()=>{r&&Ut().catch(()=>{})},[r]);let i=a=>s`
    <${W} title=${_r(a)} trail=${[{title:"Import",href:"/imports/"}]} badges=${s`<${fr} task=${a} />`}
      lead=${s`Submitted <${ve} at=${a.created_at} exact /> by ${a.username}`}>
      <${z} error=${o.error} />
      ${n?s`<${_l} task=${a} onChange=${o.reload} />`:s`<${hl} task=${a} />`}
      <${rn} warnings=${a.warnings} />
      ${!n&&!!a.summary?.processed&&s`<${dl} task=${a} query=${t} />`}
      ${!!a.columns?.length&&s`<${fl} columns=${a.columns} />`}
    <//>
  `;return o.data?i(o.data):E(o,i,{page:!0})}var yr,fl,Xi=_(()=>{j();H();tr();ee();b();At();qt();A();Y();mr();te();D();Vn();Q();dr();X();P();Be();gr();oe();yr=(e,t)=>e.test_mode?t.would:t.title;fl=({columns:e})=>s`
  <${v} title="How the columns were read">
    <dl class="column-readings">
      ${e.map((t,o)=>s`<div><dt><bdi>${yo(t,o)}</bdi></dt><dd><${F}>${t.reading}<//></dd></div>`)}
    </dl>
  <//>
`});function wl(e){let t=e.findLastIndex(o=>bl.includes(o))+1;return t?t%2===1&&e[t]===0?t+1:t:e.length}async function xl(e){if(e.size<=Zi)return e;let t=new Uint8Array(await e.slice(0,Zi).arrayBuffer());return vl(t)?e.size<=gl?e:null:new File([t.subarray(0,wl(t))],e.name)}async function Sl(e,t,o){await sr(e);let n=await xl(e);if(!n)return null;br.has(n)||br.set(n,await ir(n));let r=await R("POST",t,{body:br.get(n),signal:o});return n!==e&&r.format!=="table"&&!r.needs?{...r,problem:null}:r}function ea(e){let t=to(e.text),o=Mt(()=>rr(t),[t]),n={file:e.file,text:o}[e.way]??null,r=y("/importers/preview/",on(e)),i=to(r),a=i!==r,c=e.way==="file"?n:e.way,{data:l,error:p,busy:m}=Ae(he(async $=>n&&!a?{subject:c,preview:await Sl(n,i,$)}:kl($),[n,c,i,a])),d=ae(null);return n?(m||(d.current=c),{preview:l?.subject===c?l.preview:void 0,error:m?void 0:p,busy:m,awaitsFirst:d.current!==c}):{busy:!1,awaitsFirst:e.way==="text"}}var Zi,gl,yl,bl,br,vl,kl,ta=_(()=>{j();H();At();qt();A();D();Zi=256*1024,gl=50*1024*1024,yl=[[80,75,3,4],[31,139],[208,207,17,224]],bl=[10,13],br=new WeakMap,vl=e=>yl.some(t=>t.every((o,n)=>e[n]===o));kl=e=>new Promise((t,o)=>e.addEventListener("abort",()=>o(e.reason)))});var oa,na=_(()=>{oa=[["utf-8","Unicode"],["utf-16le","Unicode"],["utf-16be","Unicode"],["windows-1250","Central European"],["windows-1251","Cyrillic"],["windows-1252","Western"],["windows-1253","Greek"],["windows-1254","Turkish"],["windows-1255","Hebrew"],["windows-1256","Arabic"],["windows-1257","Baltic"],["windows-1258","Vietnamese"],["windows-874","Thai"],["macintosh","Mac Roman"],["x-mac-cyrillic","Mac Cyrillic"],["cp437","DOS, United States"],["cp850","DOS, Western"],["cp852","DOS, Central European"],["cp866","DOS, Cyrillic"],["koi8-r","Russian"],["koi8-u","Ukrainian"],["iso-8859-1","Western"],["iso-8859-2","Central European"],["iso-8859-3","South European"],["iso-8859-4","Baltic"],["iso-8859-5","Cyrillic"],["iso-8859-6","Arabic"],["iso-8859-7","Greek"],["iso-8859-8","Hebrew"],["iso-8859-9","Turkish"],["iso-8859-10","Nordic"],["iso-8859-13","Baltic"],["iso-8859-14","Celtic"],["iso-8859-15","Western, with €"],["iso-8859-16","Romanian"],["shift_jis","Japanese"],["euc-jp","Japanese"],["iso-2022-jp","Japanese"],["gbk","Simplified Chinese"],["gb18030","Simplified Chinese"],["big5","Traditional Chinese"],["euc-kr","Korean"]].map(([e,t])=>[e,`${e} (${t})`])});function Pl(){let{user:e,orgs:t}=V.value;return[["","Choose an owner"],...t.map(({url:o,name:n})=>[o,n]),...e?[[e.url,`${e.username} (you)`]]:[],[en,"A new organization"]]}function Nl({draft:e,preview:t,sources:o,collections:n}){let r=[["",t?.layout==="list"?"Choose a source or collection":"Where the file says"],[nr,"A new source"],[Zo,"A new collection"],...o.filter(ye).map(a=>vr(a)),...n.filter(ye).map(a=>vr(a,", collection"))],i=[...o,...n].some(({url:a})=>a===Gt(e));return s`
    <${f} label="Import into" options=${ra(r,e.target)} value=${e.target} onValue=${tn}
      problem=${!e.target&&an(t,"into")} />
    ${$t(e.target)&&s`
        <${f} label="Owner" options=${Pl()} ...${re("newOwner")} />
        ${e.newOwner===en&&s`<${f} label="New organization's ID" ...${re("newOrg")} />`}
        <${f} label="New ${e.target}'s ID" ...${re("newId")}
          hint=${i?"This one exists already, and the rows will go into it.":"Letters, digits and - . _ @"} />
      `}
  `}function Il({draft:e,preview:t,sources:o}){let n=[["","As the rows say"],...o.map(r=>vr(r))];return Rt(e.target)?s`<${f} label="Default source" options=${n} problem=${an(t,"source")} ...${re("codeSource")} />`:s`
    <${f} label="Default class" list="classes" placeholder=${t?.layout==="list"?"Misc":""} ...${re("conceptClass")} />
    <${f} label="Default datatype" list="datatypes" ...${re("datatype")} />
    <${f} label="Default language" hint="A code such as en, fr or ar." ...${re("locale")} />
    <${be} id="classes" values=${Ol} />
    <${be} id="datatypes" values=${Rl} />
  `}function Ml({draft:e,preview:t}){if(!t)return s`<${f} label="Sheet" optional ...${wr("sheet")} />`;let o=t.sheets.map(({name:r,hidden:i})=>[r,i?`${r} (hidden)`:r]),n=ra([sa(e.sheet,t.sheet),...o],e.sheet);return s`<${f} label="Sheet" options=${n} problem=${an(t,"sheet")} ...${wr("sheet")} />`}function Bl({draft:e,preview:t}){let o=i=>!t?.format||t.format===i,n=!!t?.sheets.length,r=e.conceptClass||e.datatype||e.locale||e.codeSource;return{target:!!(t?.format!=="export"||e.target),defaults:!!(o("table")||r),sheet:!!(!t||n||e.sheet),encoding:!!(!n||e.encoding),notation:!!(o("table")||e.decimal||e.dateOrder),export:!!(o("export")&&!n&&!t?.needs||e.exportOwner||e.exportVersion)}}function ia(e){let t=je("/sources/?verbose=true&sort=name"),o=je("/collections/?verbose=true&sort=name"),n={sources:t.data??[],collections:o.data??[]},r=Bl(e);return s`
    <div class="import-options" aria-busy=${t.busy||o.busy}>
      ${r.target&&s`<${Nl} ...${e} ...${n} />`}
      ${r.export&&s`<${Fl} />`}
    </div>
    <div class="import-options">
      ${r.sheet&&s`<${Ml} ...${e} />`}
      ${r.encoding&&s`<${Dl} ...${e} />`}
      ${r.notation&&s`<${Ll} />`}
    </div>
    ${r.defaults&&s`<div class="import-options"><${Il} ...${e} sources=${n.sources} /></div>`}
    <${be} id="sources" values=${n.sources.map(({url:i})=>i)} />
    <${z} error=${t.error??o.error} />
  `}var Cl,Tl,El,Ol,Rl,Al,an,ra,vr,wr,sa,Dl,Ll,Fl,aa=_(()=>{na();b();At();A();te();Q();P();Cl=[["","Automatic"],["point","Point: 1,234.5"],["comma","Comma: 1.234,5"]],Tl=[["","Automatic"],["dmy","Day first (dmy)"],["mdy","Month first (mdy)"]],El=[["Organization","Organization"],["User","User"]],Ol=["Diagnosis","Drug","Finding","Misc","Procedure","Question","Symptom","Test"],Rl=["N/A","None","Boolean","Coded","Date","Numeric","Text"],Al={into:"Choose where these rows go.",sheet:"Choose a sheet.",encoding:"Choose the encoding.",source:"Choose the source of these codes."},an=(e,t)=>e?.needs===t?Al[t]:void 0,ra=(e,t)=>e.some(([o])=>o===t)?e:[...e,[t,t]],vr=({url:e,name:t,owner:o},n="")=>[e,`${t} (${o}${n})`];wr=e=>({...re(e),onValue:t=>Ee({[e]:t,columns:{}})}),sa=(e,t)=>["",t&&!e?`Automatic: ${t}`:"Automatic"];Dl=({draft:e,preview:t})=>s`
  <${f} label="Encoding" options=${[sa(e.encoding,t?.encoding),...oa]}
    problem=${an(t,"encoding")} ...${wr("encoding")} />
`,Ll=()=>s`
  <${f} label="Decimal mark" options=${Cl} ...${re("decimal")} />
  <${f} label="Date order" options=${Tl} ...${re("dateOrder")} />
`,Fl=()=>s`
  <${f} label="Export's owner" placeholder="As in the file" hint="The ID of an organization or a user." ...${re("exportOwner")} />
  <${f} label="Export's owner type" options=${El} ...${re("exportOwnerType")} />
  <${f} label="Export's version" placeholder="As in the file" ...${re("exportVersion")} />
`});function Ul({title:e,reading:t,onReading:o}){let n=lr(t),r=(i,a,c)=>s`
    <${f} label=${i} aria-label="${i} of ${e}" value=${n[a]??""} ...${c}
      onValue=${l=>o(ur({...n,[a]:l}))} />
  `;return cr(n.kind)?r("Language","locale",{placeholder:"Default"}):n.kind==="attr"?[r("Attribute name","key"),r("Type","type",{options:qi})]:n.kind!=="map"?null:[r("Map type","mapType"),r("Target source","source",{list:"sources",placeholder:"The same"})]}function jl({kinds:e,...t}){let{title:o,reading:n,onReading:r}=t,[i,a]=g(!1),{kind:c,locale:l}=lr(n),p=i||!e.some(([$])=>$===c)?vo:c,m=$=>{a($===vo),$!==vo&&r(ur({kind:$,locale:l,key:o,mapType:"SAME-AS"}))},d=$=>{a(!0),r($)};return s`
    <${f} label="Read as" aria-label="Read as: ${o}" options=${[...e,[vo,"Something else"]]} value=${p} onValue=${m} />
    ${p===vo?s`<${ca} ...${t} onReading=${d} />`:s`<${Ul} ...${t} />`}
  `}function Vl({preview:{columns:e,layout:t},index:o}){let n=Ne.value,r=pr(e,o),i={title:yo(e[o],o),reading:Object.hasOwn(n.columns,r)?n.columns[r]:e[o].reading,onReading:a=>Ee({columns:{...Ne.value.columns,[r]:a}})};return t==="list"?s`<${jl} kinds=${Rt(n.target)?zi:Gi} ...${i} />`:s`<${ca} ...${i} />`}function la({preview:e,busy:t}){let{columns:o,rows:n}=e,r=Math.max(o.length,...n.map(({cells:a})=>a.findLastIndex(Boolean)+1)),i=r>o.length&&s`<td colspan=${r-o.length} />`;return s`
    <div class="first-rows" role="region" aria-label="First rows" tabindex="0">
      <table class="cells" aria-busy=${t}>
        <thead>
          <tr>
            <th scope="col">Row</th>
            ${o.map((a,c)=>s`<th scope="col"><bdi>${yo(a,c)}</bdi></th>`)}${i}
          </tr>
          <tr class="readings">
            <td />
            ${o.map((a,c)=>s`<td key=${pr(o,c)}><${Vl} preview=${e} index=${c} /></td>`)}${i}
          </tr>
        </thead>
        <tbody>${n.map(a=>s`<${Hl} row=${a} width=${r} />`)}</tbody>
      </table>
    </div>
  `}var vo,ca,Hl,ua=_(()=>{j();b();At();mr();Q();vo="typed";ca=({title:e,reading:t,onReading:o})=>s`
  <${f} label="Reading" aria-label="Reading of ${e}" class="mono" dir="ltr" spellcheck=${!1}
    value=${t} onValue=${o} />
`;Hl=({row:{number:e,cells:t,error:o},width:n})=>s`
  <tr>
    <th scope="row">${e}</th>
    ${Array.from({length:n},(r,i)=>s`<td><bdi class="clamp">${t[i]}</bdi></td>`)}
  </tr>
  ${o&&s`<tr class="fault"><td colspan=${n+1}><p class="problem">Row ${e}: <bdi>${o}</bdi></p></td></tr>`}
`});var da={};ne(da,{default:()=>ma});function zl({file:e}){let[t,o]=g(!1),n=e&&(e.size<1e6?`${M(Math.ceil(e.size/1e3))} kB`:`${(e.size/1e6).toFixed(1)} MB`);return s`
    <div class="drop ${t||e?"active":""} ${e?"filled":""}">
      <input type="file" aria-label="File to import" onDragEnter=${()=>o(!0)} onDragLeave=${()=>o(!1)}
        onDrop=${()=>o(!1)} onChange=${({currentTarget:i})=>{i.files?.[0]&&Fi(i.files[0]),i.value=""}} />
      <span class="medal"><${I} name=${e?"file":"upload"} /></span>
      <strong><bdi>${e?.name??"Drop a file here, or choose one"}</bdi></strong>
      <span class="muted">${e?`${n}. Drop or choose another to replace it.`:"CSV, Excel, JSON Lines or zip, up to 500 MB"}</span>
    </div>
  `}function Jl({draft:e,preview:{missing:t,problem:o,needs:n}}){if(t.length&&!e.create&&!$t(e.target)){let r=s`<${k} icon="plus" onClick=${()=>Ee({create:!0})}>${bo(t)} with this import<//>`;return s`<${sn} urls=${t} actions=${r} />`}return!o||n==="into"&&!Gt(e)?null:s`<${K} tone="warn" title="The file cannot be imported like this"><bdi>${Pt(o)}</bdi><//>`}function Kl({draft:e,preview:t,error:o,busy:n,awaitsFirst:r}){if(r)return s`<${oo} />`;let i=Object.keys(e.columns).length>0,a=!!t?.columns.length;return s`
    <${ia} draft=${e} preview=${t} />
    ${o?s`<${z} error=${o} />`:t&&s`<${Jl} draft=${e} preview=${t} />`}
    ${(e.way==="url"||t===null||!!e.typedColumns)&&s`<${f} label="Columns" optional class="mono" rows=${3} dir="ltr" spellcheck=${!1} ...${re("typedColumns")}
      hint="How a column is to be read, one a line, such as Libellé=name[fr] or Notes=ignore." />`}
    ${t===null&&s`<${K}>This file is too large for a preview. Check first shows how it is read.<//>`}
    ${(a||i)&&s`<div class="columns-head">
        <div><h2>Columns</h2><p class="hint">The file's first rows, and how each column is read.</p></div>
        ${i&&s`<${k} kind="small" onClick=${()=>Ee({columns:{}})}>Reset the columns<//>`}
      </div>`}
    ${a&&s`<${la} preview=${t} busy=${n} />`}
    <${rn} warnings=${t?.warnings} />
  `}function Ql({draft:e}){let t=ea(e),[o,n]=g(!0),r=N(async i=>{n(i),Ze(await _o(Ne.value,i))});return s`
    <${Te} onSubmit=${()=>r.run(!0)} failure=${r.error}>
      <${ql} draft=${e} />
      ${pa(e)&&s`<${Kl} draft=${e} ...${t} />`}
      <div class="field-grid">
        <${f} label="Queue" optional hint="Files in the same queue run one after another." ...${re("queue")} />
        <div class="import-checks">
          <${De} label="Update existing" hint="Otherwise, what exists already is left as it is."
            checked=${e.update} onValue=${re("update").onValue} />
          ${!$t(e.target)&&s`<${De} label="Create what is missing" hint="The sources, collections and organizations that the rows go into."
            checked=${e.create} onValue=${re("create").onValue} />`}
        </div>
      </div>
      <${z} error=${r.error} />
      <div class="actions">
        <${k} type="submit" kind="primary" icon="check" busy=${r.busy&&o}>Check first<//>
        <${k} icon="upload" busy=${r.busy&&!o} onClick=${()=>r.run(!1)}>Import now<//>
      </div>
    <//>
  `}function Xl(e){let t=e.get("into"),o=e.has("create");qe(()=>{t&&tn(t),o&&Ee({create:o}),(t||o)&&ge(Se({into:null,create:null}))},[t,o])}function ma({query:e}){let t=Ve(Ne);Xl(e);let o=!pa(t);return s`
    <${W} title="Import" lead="Load concepts, mappings and whole dictionaries from a spreadsheet or an OCL file.">
      <div class=${o?"with-side":""}>
        <${v}><${Ql} draft=${t} /><//>
        ${o&&s`<${Yl} />`}
      </div>
      <${Ji} query=${e} />
    <//>
  `}var Wl,Gl,ql,pa,Yl,$a=_(()=>{j();ee();b();At();ta();qt();A();Y();Xe();Q();Ce();dr();aa();ua();X();P();gr();Wl=new URL("../template.csv",import.meta.url).href,Gl=[["file","File"],["text","Paste text"],["url","URL"]];ql=({draft:{way:e,file:t}})=>s`
  <${Lo} label="Import from" options=${Gl} value=${e} onValue=${Bi} />
  <div hidden=${e!=="file"}><${zl} file=${t} /></div>
  ${e==="text"&&s`<${f} label="Rows" class="mono" rows=${8} dir="ltr" spellcheck=${!1} ...${re("text")}
    hint="CSV, JSON Lines, or cells copied from a spreadsheet with their header." />`}
  ${e==="url"&&s`<${f} label="The file's URL" type="url" placeholder="https://" ...${re("url")}
    hint="The server fetches it, so it must be public. It has no preview." />`}
`;pa=({way:e,file:t,text:o,url:n})=>!!{file:t,text:o.trim(),url:n.trim()}[e];Yl=()=>s`
  <${v} title="How it works">
    <ol class="steps">
      <li><strong>Choose a file.</strong> A list of codes and names will do. The template also has rows for sources and organizations.</li>
      <li><strong>Check first.</strong> You see what each row would do, and nothing is written.</li>
      <li><strong>Import.</strong> A bad row fails alone, with its number and the reason.</li>
    </ol>
    <a class="button" href=${Wl} download="termvault-template.csv"><${I} name="download" />CSV template</a>
  <//>
`});var ha={};ne(ha,{default:()=>fa});function fa({place:e,query:t}){let o=`${e.base}mappings/`,n=se(y(o,{},t)),r=[{title:"From",kind:"main",cell:a=>s`<${mo} mapping=${a} end="from" place=${e} />`},{title:"Relationship",kind:"tight",cell:a=>s`<${x}>${a.map_type}<//>${a.retired&&s` <${x} tone="warn">Retired<//>`}`},{title:"To",cell:a=>s`<${mo} mapping=${a} end="to" place=${e} />`}],i=mt(t)?s`<${C} title="No mapping matches">Try a code or a name at either end, or remove a filter.<//>`:s`<${C} icon="tree" title="No mappings yet">A mapping links one concept to another. It is added in the concept's editor.<//>`;return s`
    <${Le} place=${e} tab="mappings">
      <${Wt} path=${o} query=${t} label="Search mappings" facets=${Zl} retirable>
        <${ut} load=${n} columns=${r} noun="mapping" empty=${i} />
      <//>
    <//>
  `}var Zl,_a=_(()=>{b();A();D();Kn();Fe();Ot();P();Be();oe();Zl=[{key:"mapType",title:"Relationship"},{key:"toConceptSource",title:"Target source"}]});function ln({initial:e,extras:t,request:o,onSaved:n,confirm:r,back:i,show:a}){let{values:c,bind:l}=Vt(e),[p,m]=g(()=>Uo(t)),d=N(async()=>{let $=Vo(p);if(Object.keys($).length)throw new ce(400,$);let{method:u,path:h,body:S}=o(c);await n(await R(u,h,{body:{...S,extras:so(p)}}))});return s`
    <div class="narrow">
      <${Te} onSubmit=${d.run} failure=${d.error}>
        <${Fo} error=${d.error} values=${c} />
        ${a($=>l($,d.error))}
        <${Jo} rows=${p} onRows=${m} problems=${d.error instanceof ce?d.error.fields:{}} />
        <div class="actions">
          <${k} type="submit" kind="primary" busy=${d.busy}>${r}<//>
          <a class="button" href="#${i}">Cancel</a>
        </div>
      <//>
    </div>
  `}var cn,xr=_(()=>{j();H();St();b();A();Q();Ko();cn="Part of its address, so it cannot change. Letters, digits and - . _ @"});var ba={};ne(ba,{default:()=>ya});function ga({org:e}){let t={id:e?.id??"",name:e?.name??"",description:e?.description??"",website:e?.website??"",location:e?.location??"",public_access:e?.public_access??"View"},o=a=>({method:e?"PUT":"POST",path:e?.url??"/orgs/",body:a}),n=async a=>{await Ut(),pe(e?"Saved the settings":"Created the organization"),ge(a.url)},r=a=>s`
    <${v} title="Basics">
      <div class="field-grid">
        <${f} label="Name" ...${a("name")} />
        <${f} label="ID" hint=${cn} readOnly=${!!e} ...${a("id")} />
      </div>
      <${f} label="Description" optional rows=${3} ...${a("description")} />
      <div class="field-grid">
        <${f} label="Website" optional type="url" ...${a("website")} />
        <${f} label="Location" optional ...${a("location")} />
        <${f} label="Access" options=${Object.entries(it)} ...${a("public_access")} />
      </div>
    <//>
  `,i=[{title:"Organizations",href:"/orgs/"},...e?[{title:e.name,href:e.url}]:[]];return s`
    <${W} title=${e?"Settings":"New organization"} trail=${i}>
      <${ln} initial=${t} extras=${e?.extras} request=${o} onSaved=${n} show=${r}
        confirm=${e?"Save":"Create organization"} back=${e?.url??"/orgs/"} />
    <//>
  `}function ya({params:e}){let t=J(e.org??null);return e.org?E(t,o=>s`<${ga} org=${o} />`,{page:!0}):s`<${ga} />`}var va=_(()=>{ee();b();A();Y();te();Q();X();xr();We();P()});var Sa={};ne(Sa,{default:()=>xa});function un({title:e,counts:t,list:o,filter:n,name:r=String}){if(!t.length)return null;let i=t.toSorted((c,l)=>l[1]-c[1]),a=i.length-wa;return s`
    <${v} title=${e} actions=${a>0&&s`<a href="#${o}">${M(a)} more</a>`}>
      <ul class="bars">
        ${i.slice(0,wa).map(([c,l])=>s`<li>
            <a href="#${y(o,{[n]:c})}">
              <bdi>${r(c)}</bdi>
              <span class="bar"><i style=${{width:`${100*l/i[0][1]}%`}} /></span>
              <span>${M(l)}</span>
            </a>
          </li>`)}
      </ul>
    <//>
  `}function eu({place:e,summary:{concepts:t,mappings:o}}){let[n,r]=[`${e.base}concepts/`,`${e.base}mappings/`],i=e.versions.find(({released:c,retired:l})=>c&&!l),a=c=>c?`and ${M(c)} retired`:"none retired";return s`
    <div class="stats">
      <${Sr} title="Concepts" value=${M(t.active)} note=${a(t.retired)} href=${n} />
      <${Sr} title="Mappings" value=${M(o.active)} note=${a(o.retired)} href=${r} />
      <${Sr} title="Latest release" value=${i?.id??"None"} href="${e.base}versions/"
        note=${i?s`<${ve} at=${i.created_on} />`:Z(e.versions.length,"version")} />
    </div>
    ${t.active+o.active===0&&s`<div class="card"><${dt} place=${e} /></div>`}
    <div class="halves even">
      <${un} title="Concepts by class" counts=${t.concept_class} list=${n} filter="conceptClass" />
      <${un} title="Concepts by datatype" counts=${t.datatype} list=${n} filter="datatype" />
      <${un} title="Languages" counts=${t.locale} list=${n} filter="locale" name=${Pe} />
      <${un} title="Mappings by relationship" counts=${o.map_type} list=${r} filter="mapType" />
    </div>
  `}function xa({place:e}){let t=J(`${e.base}summary/?verbose=true`),o=e.versions.find(({id:r})=>r===e.version)??e.repo,n={ID:s`<${F}>${o.short_code}<//>`,Access:it[o.public_access],Languages:[...new Set([o.default_locale,...o.supported_locales])].map(Pe).join(", "),Validation:o.custom_validation_schema==="OpenMRS"&&"OpenMRS rules","Canonical URL":o.canonical_url&&s`<bdi>${o.canonical_url}</bdi>`,Publisher:Ke(o.publisher),Website:Ke(o.website),Copyright:Ke(o.copyright),Updated:s`<${ve} at=${o.updated_on} />`};return s`
    <${Le} place=${e} tab="overview">
      <div class="with-side">
        <div class="stack">${E(t,r=>s`<${eu} place=${e} summary=${r} />`)}</div>
        <div class="stack">
          <${v} title="About">
            ${o.description&&s`<p class="prose" dir="auto">${o.description}</p>`}
            <${Ge} items=${n} />
            <${tt} text=${_e+e.base} what="API address" />
          <//>
          ${Object.keys(o.extras??{}).length>0&&s`<${v} title="Attributes"><${at} extras=${o.extras} /><//>`}
        </div>
      </div>
    <//>
  `}var wa,Sr,ka=_(()=>{H();ee();b();A();D();X();Fe();$o();P();oe();wa=6;Sr=({title:e,value:t,note:o,href:n})=>s`
  <a class="stat" href="#${n}"><span>${e}</span><strong>${t}</strong><small>${o}</small></a>
`});var Ea={};ne(Ea,{default:()=>Ta});function Ca({owner:e,kind:t}){let o=se(`${e.url}${t}s/?verbose=true&sort=name&limit=10`),n=s`<a class="button small" href="#${y(`/new/${t}s/`,{owner:e.url})}"><${I} name="plus" />New ${t}</a>`,r=y(`/${t}s/`,{owner:e.id??e.username});return s`
    <${v} title="${Je(t)}s" actions=${st(e.url)&&n} flush>
      ${E(o,({items:i,total:a})=>a?s`
              <${Ht} repos=${i} />
              ${a>i.length&&s`<div class="pager"><a href="#${r}">All ${M(a)} ${t}s</a></div>`}
            `:s`<${C} icon=${t} title="No ${t}s yet" />`)}
    <//>
  `}function tu({url:e}){let t=o=>s`<li><a href="#${o.url}"><bdi>${o.name||o.username}</bdi></a></li>`;return s`<${v} title="Members">${E(je(`${e}members/`),o=>s`<ul class="links">${o.map(t)}</ul>`)}<//>`}function Ta({params:e}){let t=e.owner.startsWith("/orgs/"),o=n=>{let r={Company:Ke(n.company),Location:Ke(n.location),Website:Ke(n.website),Access:it[n.public_access??""],Created:n.created_on&&s`<${ve} at=${n.created_on} />`};return s`
      <${W} title=${n.name||n.username} trail=${t&&[{title:"Organizations",href:"/orgs/"}]}
        badges=${s`<${F}>${n.id??n.username}<//>`} lead=${Ke(n.description)}
        actions=${t&&st(n.url)&&s`<a class="button" href="#/edit${n.url}">Settings</a>`}>
        <div class="with-side">
          <div class="stack"><${Ca} owner=${n} kind="source" /><${Ca} owner=${n} kind="collection" /></div>
          <div class="stack">
            <${v} title="About"><${Ge} items=${r} /><//>
            ${t&&V.value.user&&s`<${tu} url=${n.url} />`}
            ${Object.keys(n.extras??{}).length>0&&s`<${v} title="Attributes"><${at} extras=${n.extras} /><//>`}
          </div>
        </div>
      <//>
    `};return E(J(e.owner),o,{page:!0})}var Oa=_(()=>{ee();b();A();te();D();Ce();X();lo();P();oe()});function kr(e){if(e.$ref)return Ra(e.$ref);if(e.items)return`list of ${kr(e.items)}`;let t=e.enum?.join(" or ")??e.type??(Aa(e).map(kr).join(" or ")||"any");return e.nullable?`${t} or null`:t}function Cr(e,t){return e.$ref?Cr(t[Ra(e.$ref)],t):e.properties?Object.entries(e.properties):(e.items?[e.items]:Aa(e)).map(n=>Cr(n,t)).find(n=>n.length)??[]}function Pa({name:e,schema:t,schemas:o}){let[n,r]=g(!1),i=Cr(t,o),a=s`<code>${e}</code> <span class="muted">${kr(t)}</span> ${t.description}`;return i.length?s`
    <details class="schema" onToggle=${c=>r(c.currentTarget.open)}>
      <summary>${a}</summary>
      ${n&&i.map(([c,l])=>s`<${Pa} key=${c} name=${c} schema=${l} schemas=${o} />`)}
    </details>
  `:s`<div>${a}</div>`}function Na({operation:e,schemas:t}){let o=e.requestBody?.content["application/json"].schema,n=Object.entries(e.responses).flatMap(([r,{content:i}])=>Object.entries(i??{}).map(([a,{schema:c}])=>({name:`${r} ${a}`,schema:c})));return[...o?[{name:"Request",schema:o}]:[],...n].map(({name:r,schema:i})=>s`<${Pa} key=${r} name=${r} schema=${i} schemas=${t} />`)}var Ra,Aa,Ia=_(()=>{j();b();Ra=e=>e.split("/").at(-1)??"",Aa=e=>(e.anyOf??e.oneOf??e.allOf??[]).filter(t=>t.enum?.[0]!==null)});async function su(e){let t=e.headers.get("Content-Type")??"text";if(!/json|text/.test(t))return`A file of the type ${t}`;let o=await e.text(),n=o&&t.includes("json")?JSON.stringify(Ye(o),null,2):o;return n.length>Ma?`${n.slice(0,Ma)}
… and more, which is not shown`:n}function La({operations:e,schemas:t}){let[o,n]=g("0"),[r,i]=g({}),[a,c]=g(void 0),[l,p]=g(null),{method:m,path:d,parameters:$,requestBody:u}=e[Number(o)],h=u&&(a??JSON.stringify(u.content["application/json"].example,null,2)),S=L=>r[`${L.in} ${L.name}`]??"",[w,O]=["path","query"].map(L=>$.filter(me=>me.in===L)),T=y(w.reduce((L,me)=>S(me)?L.replace(`{${me.name}}`,encodeURIComponent(S(me))):L,d),Object.fromEntries(O.map(L=>[L.name,S(L)]))),G=N(async()=>{let L=w.find(ie=>!S(ie));if(L)throw new Error(`Fill in ${L.name} first.`);let me=performance.now(),q=await Sn(m,T,{body:h}),Oe=Math.round(performance.now()-me),xe=ou.filter(ie=>q.headers.get(ie)).map(ie=>`${ie}: ${q.headers.get(ie)}`);p({status:q.status,milliseconds:Oe,headers:xe.join(`
`),text:await su(q)})}),B=L=>s`
    <${f} key=${L.name} label=${L.name} hint=${L.description} value=${S(L)}
      options=${L.schema.type==="boolean"?nu:void 0}
      onValue=${me=>i({...r,[`${L.in} ${L.name}`]:me})} />
  `,Ue=e.map((L,me)=>[String(me),`${L.method} ${L.path}`]);return s`
    <${Te} onSubmit=${G.run} failure=${G.error}>
      ${Ue.length>1&&s`<${f} label="Request" class="mono" options=${Ue} value=${o} onValue=${n} />`}
      ${w.length>0&&s`<div class="field-grid four">${w.map(B)}</div>`}
      ${O.length>0&&s`<details open=${O.length<=4}>
        <summary>Query parameters (${O.length})</summary>
        <div class="field-grid four">${O.map(B)}</div>
      </details>`}
      ${h!==void 0&&s`<${f} label="Body" class="mono" rows=${6} dir="ltr" spellcheck=${!1} value=${h} onValue=${c} />`}
      <${Na} operation=${e[Number(o)]} schemas=${t} />
      <${tt} what="curl command" text=${ru(m,T,h)} />
      <${z} error=${G.error} />
      <div class="actions">
        <${k} type="submit" kind=${m==="DELETE"?"danger":"primary"} busy=${G.busy}>Send<//>
        ${m!=="GET"&&s`<span class="hint">This is a real request, made in your name.</span>`}
      </div>
      ${l&&s`<${iu} answer=${l} />`}
    <//>
  `}var Ma,ou,nu,Da,ru,iu,Fa=_(()=>{j();H();b();Dt();A();te();D();Q();Ia();P();oe();Ma=1e5,ou=["num_found","num_returned","pages","next","previous","location"],nu=[["",""],["true","true"],["false","false"]],Da=e=>`'${e.replaceAll("'","'\\''")}'`,ru=(e,t,o)=>["curl",e!=="GET"&&`-X ${e}`,Da(_e+t),V.value.user&&'-H "Authorization: Token $TERMVAULT_TOKEN"',o&&`--json ${Da(o.replace(/\n\s*/g," "))}`].filter(Boolean).join(" ");iu=({answer:{status:e,milliseconds:t,headers:o,text:n}})=>s`
  <p role="status"><${x} tone=${e<400?"good":"bad"}>Status ${e}<//> <span class="muted">in ${t} ms</span></p>
  ${(o||n)&&s`<pre class="reply" tabindex="0" role="group" aria-label="Reply">${[o,n].filter(Boolean).join(`

`)}</pre>`}
`});var Ua={};ne(Ua,{default:()=>Ba});function lu(e){let t=new Map;for(let[o,n]of Object.entries(e.paths))for(let[r,i]of Object.entries(n)){let a=`${i.summary} ${i["x-template"]}`;t.set(a,[...t.get(a)??[],{...i,path:o,method:r.toUpperCase()}])}return[...t.values()]}function uu({operations:e,shown:t,schemas:o}){let[{method:n,path:r,summary:i}]=e,a=t===`${n} ${r}`,c=[...new Set(e.map(l=>l.method))];return s`
    <li>
      <a class="operation" href="#${Se({route:!a&&`${n} ${r}`})}" aria-expanded=${a}>
        <span class="methods">${c.map(l=>s`<${x} tone=${cu[l]}>${l}<//>`)}</span>
        <code>${r}</code>
        <span class="muted">${i}</span>
      </a>
      ${a&&s`<div class="card-body"><${La} operations=${e} schemas=${o} /></div>`}
    </li>
  `}function pu(e,t){let o=(t.get("q")??"").toLowerCase().split(/\s+/),n=({method:i,path:a,summary:c})=>`${i} ${a} ${c}`.toLowerCase(),r=lu(e).filter(i=>i.some(a=>o.every(c=>n(a).includes(c))));return r.length?e.tags.map(({name:i})=>{let a=r.filter(([c])=>c.tags.includes(i));return a.length>0&&s`
      <${v} key=${i} title=${au[i]??i} note=${Z(a.length,"route")} flush>
        <ul class="operations">
          ${a.map(c=>s`<${uu} key=${c[0].method+c[0].path} operations=${c} shown=${t.get("route")} schemas=${e.components.schemas} />`)}
        </ul>
      <//>
    `}):s`<${C} title="No route matches">Try a word of its path, such as mappings.<//>`}function Ba({query:e}){let t=J("/openapi.json"),o=s`
    <a class="button" href="${_e}/graphql/">GraphQL schema</a>
    <a class="button" href="${_e}/openapi.json">OpenAPI document</a>
  `;return s`
    <${W} title="API reference" lead=${t.data?.info.description} actions=${o}>
      <${Et} label="Find a route" query=${e} />
      ${E(t,n=>pu(n,e))}
    <//>
  `}var au,cu,ja=_(()=>{H();ee();b();A();Y();X();Ot();P();oe();Fa();au={owners:"Organizations and users",repos:"Sources, collections and versions",concepts:"Concepts",mappings:"Mappings",collections:"References",imports:"Imports",exports:"Exports",graphql:"GraphQL",fhir:"FHIR",console:"The server"},cu={GET:"info",POST:"good",PUT:"warn",PATCH:"warn",DELETE:"bad"}});var Ha={};ne(Ha,{default:()=>Va});function mu({path:e,reference:t,onDone:o,onClose:n}){let r=N(async()=>{await R("DELETE",e,{body:{ids:[t.id]}}),pe("Removed the reference"),o(),n()});return s`
    <${pt} title="Remove this reference?" confirm="Remove" danger action=${r} onClose=${n}>
      <p><${F}>${t.expression}<//></p>
      <p>What it brought in leaves the collection's working copy. The source and earlier versions stay as they are.</p>
      <${z} error=${r.error} />
    <//>
  `}function Va({place:e,query:t}){let o=`${e.base}references/`,n=se(y(o,{verbose:!0},t)),r=[{title:"Reference",kind:"main",cell:({expression:a,translation:c})=>s`${c&&s`<p><bdi>${c}</bdi></p>`}<${F}>${a}<//>`},{title:"Effect",kind:"tight",cell:({include:a,last_resolved_at:c})=>a?c?s`<${x} tone="good">Includes<//>`:s`<${x} tone="warn">Finds nothing<//>`:s`<${x}>Excludes<//>`},!e.version&&ye(e.repo)&&{title:"Actions",kind:"end",cell:a=>s`<${Ct} kind="small" key=${a.id}
        dialog=${c=>s`<${mu} path=${o} reference=${a} onDone=${n.reload} onClose=${c} />`}>Remove<//>`}],i=mt(t)?s`<${C} title="No reference matches" />`:s`<${dt} place=${e} />`;return s`
    <${Le} place=${e} tab="references">
      <${Et} label="Search references" query=${t} />
      <div class="card"><${ut} load=${n} columns=${r} noun="reference" empty=${i} /></div>
    <//>
  `}var Wa=_(()=>{H();b();A();te();D();Tt();$o();Fe();Ot();We();P();Be();oe()});var qa={};ne(qa,{default:()=>za});function fu(e){let{user:t,orgs:o}=V.value,n=new Map(o.map(r=>[r.url,r.name]));return t&&n.set(t.url,`${t.username} (you)`),e&&/^\/(orgs|users)\/[\w.@-]+\/$/.test(e)&&!n.has(e)&&n.set(e,e.split("/")[2]),n}function za({params:e,query:t,place:o}){let[n,r]=[o?.repo,o?.kind??e.kind],i=t.get("owner"),a=fu(i),c={owner:i&&a.has(i)?i:[...a.keys()][0],id:n?.short_code??"",name:n?.name??"",full_name:n?.full_name??"",description:n?.description??"",type:n?.source_type??n?.collection_type??Ga[r][0],public_access:n?.public_access??"View",default_locale:n?.default_locale??"en",supported_locales:n?.supported_locales.join(", ")??"en",custom_validation_schema:n?.custom_validation_schema??"None",autoid_concept_mnemonic:n?.autoid_concept_mnemonic??"",canonical_url:n?.canonical_url??"",website:n?.website??""},l=({owner:d,type:$,...u})=>({method:n?"PUT":"POST",path:n?.url??`${d}${r}s/`,body:{...u,[`${r}_type`]:$,full_name:u.full_name||u.name||void 0,supported_locales:u.supported_locales.split(/[,;\s]+/).filter(Boolean),autoid_concept_mnemonic:u.autoid_concept_mnemonic||null,canonical_url:u.canonical_url.trim()||null}}),p=d=>{pe(n?"Saved the settings":`Created the ${r}`),o?.reload(),ge(d.url)},m=d=>s`
    <${v} title="Basics">
      <div class="field-grid">
        <${f} label="Name" ...${d("name")} />
        <${f} label="ID" hint=${cn} readOnly=${!!n} ...${d("id")} />
        ${!n&&s`<${f} label="Owner" options=${[...a]} ...${d("owner")} />`}
        <${f} label="Access" options=${Object.entries(it)} ...${d("public_access")} />
        <${f} label="Full name" optional ...${d("full_name")} />
        <${f} label="Type" list="types" ...${d("type")} />
      </div>
      <${be} id="types" values=${Ga[r]} />
      <${f} label="Description" optional rows=${3} ...${d("description")} />
    <//>
    <${v} title="Content">
      <div class="field-grid">
        <${f} label="Default language" hint="A code such as en, fr or ar." ...${d("default_locale")} />
        <${f} label="All languages" hint="Codes with commas between them." ...${d("supported_locales")} />
        <${f} label="Validation" options=${du} ...${d("custom_validation_schema")} />
        ${r==="source"&&s`<${f} label="A new concept's code" options=${$u} ...${d("autoid_concept_mnemonic")} />`}
        <${f} label="Canonical URL" optional type="url" hint="The name that FHIR systems know it by." ...${d("canonical_url")} />
        <${f} label="Website" optional type="url" ...${d("website")} />
      </div>
    <//>
  `;return s`
    <${W} title=${n?"Settings":`New ${r}`} trail=${o?ct(o):[{title:`${Je(r)}s`,href:`/${r}s/`}]}>
      <${ln} initial=${c} extras=${n?.extras} request=${l} onSaved=${p} show=${m}
        confirm=${n?"Save":`Create ${r}`} back=${n?.url??`/${r}s/`} />
    <//>
  `}var Ga,du,$u,Ja=_(()=>{ee();b();Y();te();Q();X();Fe();xr();We();Ga={source:["Dictionary","Interface Terminology","Indicator Registry","Code System","External"],collection:["Dictionary","Value Set","Subset"]},du=[["None","Standard rules"],["OpenMRS","OpenMRS rules"]],$u=[["","Typed by the editor"],["sequential","The next number"],["uuid","A UUID"]]});var Qa={};ne(Qa,{default:()=>Ka});function Ka({query:e}){let t=s`<a class="button primary" href="#/imports/">Import a file</a>`,o=s`<${C} icon="source" title="There are no concepts yet" action=${t} />`;return s`
    <${W} title="Search" lead="Concepts in every source that you may read."><${Yo} query=${e} empty=${o} /><//>
  `}var Ya=_(()=>{b();Xo();X();P()});var Za={};ne(Za,{default:()=>Xa});function Xa({query:e}){wt("Sign in");let{values:t,bind:o}=Vt({way:"password",username:"",password:"",token:""}),n=e.get("next")??"/",r=J("/toggles/").data?.SINGLE_SIGN_ON_TOGGLE,i=Ve(Nn),a=N(async()=>{t.way==="password"?await ls(t.username.trim(),t.password):await Rn(t.token.trim()),ge(n)});return s`
    <div class="wrap page-body">
      <div class="card card-body sign-in">
        <${Te} onSubmit=${a.run} failure=${a.error}>
          <div><h1>Sign in</h1><p class="lead">To edit, import, and read private dictionaries.</p></div>
          ${r&&s`<${k} onClick=${()=>ms(n)}>Use single sign-on<//>`}
          <${Lo} label="Sign in with" options=${[["password","Password"],["token","API token"]]} ...${o("way")} />
          <${z} error=${a.error??i} />
          ${t.way==="password"?s`
                <${f} key="username" label="Username" autocomplete="username" autocapitalize="none" ...${o("username")} />
                <${f} key="password" label="Password" type="password" autocomplete="current-password" ...${o("password")} />
              `:s`<${f} key="token" label="Token" type="password" ...${o("token")}
                hint="A new server prints its administrator's token when it first starts." />`}
          <${k} type="submit" kind="primary" busy=${a.busy}>Sign in<//>
          <p class="hint">No account yet? This server's administrator can make you one.</p>
        <//>
      </div>
    </div>
  `}var ec=_(()=>{b();A();Y();te();In();Xe();Q();X();P()});function tc({place:{repo:e,versions:t,reload:o},onClose:n}){let r=t[0]?.id.replace(/\d+$/,m=>String(Number(m)+1).padStart(m.length,"0")),{values:i,bind:a}=Vt({id:r===t[0]?.id?r?"":"v1.0":r,description:""}),[c,l]=g(!0),p=N(async()=>{let m=i.id.trim();await R("POST",`${e.url}versions/`,{body:{...i,id:m,released:c}}),pe(`${c?"Released":"Saved"} ${m}`),o(),n()});return s`
    <${pt} title="Release a version" confirm=${c?"Release":"Save as draft"} action=${p} onClose=${n}>
      <p>A version freezes the content as it is now. Later edits never change it.</p>
      <${Fo} error=${p.error} values=${i} />
      <${f} label="Version ID" ...${a("id",p.error)} />
      <${f} label="Release notes" optional rows=${3} ...${a("description",p.error)} />
      <${De} label="Mark as released" hint="The newest released version is the one that other systems get as latest."
        checked=${c} onValue=${l} />
    <//>
  `}function oc({repo:e,version:t}){return s`
    <${Tr} repo=${e} version=${t} format="zip" text="Export" label="Export ${t}" />
    <${Tr} repo=${e} version=${t} format="csv" text="CSV" label="CSV of ${t}" />
    <${Tr} repo=${e} version=${t} format="xlsx" text="Excel" label="Excel workbook of ${t}" />
  `}function Tr({repo:e,version:t,format:o,text:n,label:r}){let i=N(()=>Mi(e,t,o));return s`
    <${k} kind="small" icon="download" busy=${i.busy} onClick=${i.run} aria-label=${r}>${n}<//>
    ${i.error&&s`<p class="problem" role="alert">${i.error.message}</p>`}
  `}var nc=_(()=>{j();H();tr();b();A();Tt();Q();We()});var sc={};ne(sc,{default:()=>rc});function rc({place:e}){let{repo:t,versions:o}=e,[n,r]=[!!V.value.user,st(t.owner_url)],i=N(async l=>{await R("PUT",He(t.url,l),{body:{released:!0}}),pe(`Released ${l}`),e.reload()}),a=[{title:"Version",kind:"main",cell:({id:l,description:p})=>s`<a href="#${He(t.url,l)}">${l}</a>${p&&s`<p class="muted prose"><bdi>${p}</bdi></p>`}`},{title:"Status",kind:"tight",cell:({released:l,retired:p})=>p?s`<${x} tone="warn">Retired<//>`:l?s`<${x} tone="good">Released<//>`:s`<${x}>Draft<//>`},{title:"Made",kind:"tight",cell:({created_on:l,created_by:p})=>s`<${ve} at=${l} /> by ${p}`},n&&{title:"Actions",kind:"end",cell:({id:l,released:p,retired:m})=>s`<div class="actions" key=${l}>
        ${r&&!p&&!m&&s`<${k} kind="small" aria-label="Release ${l}" onClick=${()=>i.run(l)}>Release<//>`}
        ${l!==o.at(-1)?.id&&s`<a class="button small" aria-label="Changelog of ${l}" href="#${He(`${t.url}versions/`,l)}">Changelog</a>`}
        <${oc} repo=${t} version=${l} />
      </div>`}],c=s`
    ${!n&&o.length>0&&s`<a href=${Bt()}>Sign in for changelogs and exports</a>`}
    ${n&&o.length>0&&s`<a class="button" href="#${t.url}versions/HEAD/">Changes since ${o[0].id}</a>`}
    ${r&&s`<${Ct} kind="primary" icon="tag"
      dialog=${l=>s`<${tc} place=${e} onClose=${l} />`}>Release a version<//>`}
  `;return s`
    <${Le} place=${e} tab="versions">
      <${z} error=${i.error} />
      <${v} title="Versions" note="Edits go to the working copy (HEAD). A version never changes." actions=${c} flush>
        ${o.length?s`<${ze} columns=${a} rows=${o} />`:s`<${C} icon="tag" title="No versions yet">Release one to give other systems something stable to subscribe to.<//>`}
      <//>
    <//>
  `}var ic=_(()=>{H();b();A();Y();te();D();Tt();Q();X();nc();Fe();We();P();Be();oe()});Ro();j();b();A();Y();te();In();Xe();We();P();Fe();Vn();var hu=Or({"./screens/account.js":()=>Promise.resolve().then(()=>(Es(),Ts)),"./screens/changelog.js":()=>Promise.resolve().then(()=>(Ns(),Ps)),"./screens/concept-form.js":()=>Promise.resolve().then(()=>(ei(),Zs)),"./screens/concept-history.js":()=>Promise.resolve().then(()=>(li(),ci)),"./screens/concept.js":()=>Promise.resolve().then(()=>($i(),di)),"./screens/concepts.js":()=>Promise.resolve().then(()=>(bi(),yi)),"./screens/directory.js":()=>Promise.resolve().then(()=>(Si(),xi)),"./screens/hierarchy.js":()=>Promise.resolve().then(()=>(Ei(),Ti)),"./screens/home.js":()=>Promise.resolve().then(()=>(Pi(),Ai)),"./screens/import-task.js":()=>Promise.resolve().then(()=>(Xi(),Yi)),"./screens/import.js":()=>Promise.resolve().then(()=>($a(),da)),"./screens/mappings.js":()=>Promise.resolve().then(()=>(_a(),ha)),"./screens/org-form.js":()=>Promise.resolve().then(()=>(va(),ba)),"./screens/overview.js":()=>Promise.resolve().then(()=>(ka(),Sa)),"./screens/owner.js":()=>Promise.resolve().then(()=>(Oa(),Ea)),"./screens/reference.js":()=>Promise.resolve().then(()=>(ja(),Ua)),"./screens/references.js":()=>Promise.resolve().then(()=>(Wa(),Ha)),"./screens/repo-form.js":()=>Promise.resolve().then(()=>(Ja(),qa)),"./screens/search.js":()=>Promise.resolve().then(()=>(Ya(),Qa)),"./screens/sign-in.js":()=>Promise.resolve().then(()=>(ec(),Za)),"./screens/versions.js":()=>Promise.resolve().then(()=>(ic(),sc))});function _u({route:e,...t}){let[o]=Xr(reportError),{data:n,error:r}=Ae(he(()=>hu(`./screens/${e.screen}.js`),[e]));return o||r?s`<${Fn} page error=${o??r} retry=${()=>location.reload()} />`:n?s`<${n.default} ...${t} />`:s`<${oo} page />`}function gu(){let{path:e,query:t}=Ve($e),{user:o}=Ve(V),n=Ho(e);if(!n)return s`<${gs} />`;let{route:r,params:i}=n;if(r.needsUser&&!o)return s`<${_s} />`;let a=l=>s`<${_u} key=${e} route=${r} params=${i} query=${t} place=${l} />`;if(!i.repo)return a(void 0);let c=i.version==="HEAD"?"":i.version??"";return s`<${xs} key=${i.repo+c} url=${i.repo} version=${c} show=${a} />`}await On();await ds();Vr(s`<${hs}><${gu} /><//>`,document.body);
