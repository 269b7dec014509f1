// Built from ../main.js. It holds Preact and htm, whose licences are in ../vendor/.
var ec=Object.defineProperty;var Sr=e=>t=>{var o=e[t];if(o)return o();throw new Error("Module not found in bundle: "+t)};var _=(e,t,o)=>()=>{if(o)throw o[0];try{return e&&(t=e(e=0)),t}catch(n){throw o=[n],n}};var oe=(e,t)=>{for(var o in t)ec(e,o,{get:t[o],enumerable:!0})};function ft(e){e&&e.parentNode&&e.remove()}function Pr(e,t,o){var n,r,i,a={},c=arguments.length;for(i in t)i=="key"?n=t[i]:i=="ref"&&typeof e!="function"?r=t[i]:a[i]=t[i];return c>2&&(a.children=c>3?$n.call(arguments,2):o),Kt(e,a,n,r,null)}function Kt(e,t,o,n,r){var i={type:e,props:t,key:o,ref:n,__k:null,__:null,__b:0,__e:null,__c:null,constructor:Jt,__v:r||++Er,__i:-1,__u:0};return!r&&U.vnode&&U.vnode(i),i}function Oo(e){return e.children}function ko(e,t){this.props=e,this.context=t,this.__g=0}function _t(e,t){if(t!=null){for(var o;t<e.__k.length;t++)if((o=e.__k[t])&&o.__e)return o.__e;if(typeof e.type!="function"||e.props.__P)return null}return e.__&&_t(e.__,e.__i+1)}function Cr(e){(8&e.__g||(e.__g|=8,tt.push(e),Co++))&&pn==U.debounceRendering||((pn=U.debounceRendering)||queueMicrotask)(Nr)}function Nr(){try{for(var e,t,o,n,r,i,a,c=1;tt.length;)if(U.__k&&U.__k(),tt.length>c&&tt.sort(Or),e=tt.shift(),c=tt.length,e&&8&e.__g&&(r=e.__P)&&(n=(t=e.__v).__e,i=[],a=[],(o=ht({constructor:Jt},t)).__v=t.__v+1,U.vnode&&U.vnode(o),fn(r,o,t,e.__n,r.namespaceURI,32&t.__u?[n]:null,i,n||_t(t),32&t.__u,a),o.__v=t.__v,o.__.__k[o.__i]=o,Lr(i,o,a),t.__=t.__e=null,o.__e!=n))for(;(o=o.__)&&o.__c&&!o.props.__P;)o.__e=null,o.__k.some(function(l){return l&&(o.__e=l.__e)})}finally{(Co=tt.length)&&(pn||queueMicrotask)(Nr)}}function Ir(e,t,o,n,r,i,a,c,l,p,m){var d,$,u,h,k,w,O,T=n.__k||Eo;for(Ar(t)||(t=[t]),l=rc(o,t,T,l,w=t.length),d=0;d<w;d++)(u=o.__k[d])!=null&&($=~u.__i&&T[u.__i]||To,u.__i=d,O=fn(e,u,$,r,i,a,c,l,p,m),h=u.__e,($.ref!=u.ref||8&$.__u)&&($.ref&&hn($.ref,null,u,$),u.ref&&m.push(u.ref,u.__c||h,u)),k=k||h,!(4&u.__u)||u.__v&&l&&l==$.__e&&typeof u.type=="function"?typeof u.type=="function"&&O!==void 0?l=O:h&&(l=h.nextSibling):l=Mr(u,l,e,!$.__v),$.__&&($.__=$.__e=null),u.__u&=-21);return o.__e=k,l}function rc(e,t,o,n,r){var i,a,c,l,p,m,d,$,u,h=o.length,k=h,w=0,O=0,T=e.__k=Array(r);for(i=0;i<r;i++)(a=t[i])!=null&&typeof a!="boolean"&&typeof a!="function"?(typeof a!="object"||a.constructor===String?a=T[i]=Kt(null,a):Ar(a)?a=T[i]=Kt(Oo,{children:a}):a.constructor===Jt&&a.__b?a=T[i]=Kt(a.type,a.props,a.key,a.ref,a.__v):T[i]=a,l=i+w,a.__=e,a.__b=e.__b+1,c=null,~(p=a.__i=sc(a,o,l,k))&&(k--,(c=o[p])&&(c.__u|=2)),c&&c.__v?(a.__u|=16,p==l-1?w--:p==l+1?w++:p!=l&&(p>l?w--:w++,O=1)):(~p||(r>h?w--:r<h&&w++),typeof a.type!="function"&&(a.__u|=4))):T[i]=null;if(O){for(m=[],d=[],i=0;i<r;i++)if((a=T[i])&&16&a.__u){for(w=0,$=m.length;w<$;)m[u=w+$>>1]<a.__i?w=u+1:$=u;m[w]=a.__i,d[i]=w+1}for(w=m.length;i--;)d[i]&&(d[i]==w?w--:T[i].__u|=4)}if(k)for(i=0;i<h;i++)!(c=o[i])||2&c.__u||(c.__e==n&&(n=_t(c)),_n(c,c));return n}function Mr(e,t,o,n){var r,i,a,c,l;if(typeof e.type=="function"){if(e.props.__P)return t;if(r=e.__k)for(i=0;i<r.length;i++)(a=r[i])&&(a.__=e,t=Mr(a,t,o,!1));return t}for(t&&!t.parentNode&&(t=_t(e))&&!t.parentNode&&(t=null),c=e.__e,l=t;l&&l.nodeType==8;)l=l.nextSibling;for(c!=l&&(!n&&o.moveBefore&&c.parentNode?o.moveBefore(c,t):o.insertBefore(c,t||null)),t=c;(t=t&&t.nextSibling)&&t.nodeType==8&&!t.data.startsWith("$s"););return t}function sc(e,t,o,n){var r,i=e.key,a=e.type,c=t[o],l=c&&!(2&c.__u);if(c===null&&i==null||l&&i==c.key&&a==c.type)return o;if(n>(l?1:0)){for(r=o-1;r>=0;r--)if((c=t[r])&&!(2&c.__u)&&i==c.key&&a==c.type)return r;for(r=o+1;r<t.length;r++)if((c=t[r])&&!(2&c.__u)&&i==c.key&&a==c.type)return r}return-1}function Tr(e,t,o){o==null&&(o=""),t[0]=="-"?e.setProperty(t,o):e[t]=o}function wo(e,t,o,n,r){var i,a;if(t=="style")if(typeof o=="string")e.style.cssText=o;else{if(typeof n=="string"&&(e.style.cssText=n=""),n)for(t in n)o&&t in o||Tr(e.style,t);if(o)for(t in o)n&&o[t]===n[t]||Tr(e.style,t,o[t])}else if(t[0]=="o"&&t[1]=="n")typeof o!="function"&&(o=null),(e.__e||(e.__e={}))[t]=o,o&&typeof n=="function"||(a=mn[t]||(mn[t]=ic(t)),(e.__a||(e.__a={}))[t]=dn,i=t!=(t=t.replace(Rr,"$1")),(t=t.slice(2))[0]<"a"&&(t=t.toLowerCase()),o?e.addEventListener(t,a,i):e.removeEventListener(t,a,i));else{if(r=="http://www.w3.org/2000/svg")t=t.replace(/xlink(H|:h)/,"h").replace(/sName$/,"s");else if(t!="width"&&t!="height"&&t!="href"&&t!="list"&&t!="form"&&t!="tabIndex"&&t!="download"&&t!="rowSpan"&&t!="colSpan"&&t!="role"&&t!="popover"&&t in e)try{return void(e[t]=o??"")}catch{}if(typeof o=="function")return;o==null||o===!1&&t[4]!="-"?e.removeAttribute(t):e.setAttribute(t,t=="popover"&&o==1?"":o)}}function ic(e){return function(t){var o=this.__e;if(o){if(o=o[e],t[xo]==null)t[xo]=dn++;else if(t[xo]<this.__a[e])return;return o(U.event?U.event(t):t)}}}function fn(e,t,o,n,r,i,a,c,l,p){var m,d,$,u,h,k,w,O,T,W,F,Fe,D,me,q,Te,ve,ie,Ee=t.type;if(t.constructor!==Jt)return null;128&o.__u&&(l=32&o.__u,m=o.__c.__z)&&(t.__u|=l,d=i=[],m.nodeType==8?c=So(m,i):i.push(m),c=i[0]||c),(m=U.__b)&&m(t);e:if(typeof Ee=="function"){$=a.length;try{if(O=t.props,T=(m=Ee.prototype)&&m.render,W=(m=Ee.contextType)&&n[m.__c],F=m?W?W.props.value:m.__:n,(u=o.__c)?(t.__c=u,2&u.__g&&(u.__g|=1)):(T?t.__c=u=new Ee(O,F):(t.__c=u=new ko(O,F),u.constructor=Ee,u.render=cc),W&&W.sub(u),u.state||(u.state={}),u.__n=n,u.__g|=8,u.__h=[],u.__k=[]),T&&(u.__s||(u.__s=u.state),Ee.getDerivedStateFromProps&&(u.__s==u.state&&(u.__s=ht({},u.__s)),ht(u.__s,Ee.getDerivedStateFromProps(O,u.__s)))),h=u.props,k=u.state,u.__v=t,o.__c){if(O!==h&&T&&!Ee.getDerivedStateFromProps&&u.componentWillReceiveProps&&u.componentWillReceiveProps(O,F),t.__v==o.__v&&!(8&u.__g)||!(4&u.__g)&&u.shouldComponentUpdate&&u.shouldComponentUpdate(O,u.__s,F)===!1){t.__v!=o.__v&&(u.props=O,u.state=u.__s,u.__g&=-9),t.__e=o.__e,t.__k=o.__k,t.__k.some(function(Pe){Pe&&(Pe.__=t)}),Eo.push.apply(u.__h,u.__k),u.__k=[],u.__h.length&&a.push(u),c=_t(o);break e}u.componentWillUpdate&&u.componentWillUpdate(O,u.__s,F),T&&u.componentDidUpdate&&u.__h.push(function(){u.componentDidUpdate(h,k,w)})}else T&&!Ee.getDerivedStateFromProps&&u.componentWillMount&&u.componentWillMount(),T&&u.componentDidMount&&u.__h.push(u.componentDidMount);u.context=F,u.props=O,u.__P=e,u.__g&=-5,Fe=U.__r,D=T?1:25;do u.__g&=-9,Fe&&Fe(t),m=u.render(u.props,u.state=u.__s,u.context);while(8&u.__g&&--D);T&&(Eo.push.apply(u.__h,u.__k),u.__k=[]),u.state=u.__s,u.getChildContext&&(n=ht({},n,u.getChildContext())),T&&o.__c&&u.getSnapshotBeforeUpdate&&(w=u.getSnapshotBeforeUpdate(h,k)),me=m&&m.type===Oo&&m.key==null?m.props.children:m,O.__P&&(m=c,r=(e=O.__P).namespaceURI,l=i=null,o.props&&o.props.__P!=e&&(o.__k.some(function(Pe){Pe&&_n(Pe,Pe)}),o.__k=null),c=o.__k&&_t(o,0)),c=Ir(e,me,t,o,n,r,i,a,c,l,p),O.__P&&(t.__e=null,c=m),t.__u&=-161,d&&d.some(ft),u.__h.length&&a.push(u),1&u.__g&&(u.__g&=-4)}catch(Pe){if(a.length=$,t.__v=null,l||i)if(Pe&&Pe.then){if(t.__u|=128|l,i){for(~(ve=i.indexOf(c||void 0))||(ve=i.length);(ie=i[ve-1])&&ie.nodeType==8;)ve--;for(;ve<i.length;ve++)if(ie=i[ve])if(i[ve]=null,q){if(ie==Te)break}else{if(ie.nodeType!=8)break;ie.data.startsWith("$s")&&(Te=So(q=ie))}}if(!q){for(;c&&c.nodeType==8&&c.nextSibling;)c=c.nextSibling;q=c}(m=So(q=t.__c.__z||(t.__c.__z=q)))?(t.__e=q,c=m):t.__e=c,c=c&&c.nextSibling}else i&&i.some(ft);else t.__e=o.__e;t.__k||(t.__k=o.__k||[]),t.__k.some(function(kr){kr&&(kr.__=t)}),Pe&&Pe.then||Dr(t),(m=o.__c)&&m.__v!=t&&((t.__c=m).__v=t),U.__e(Pe,t,o)}}else c=t.__e=ac(o.__e,t,o,n,r,i,a,l,p,e);return(m=U.diffed)&&m(t),c}function So(e,t){if(e&&e.nodeType==8&&e.data.startsWith("$s"))for(var o=1;e=e.nextSibling;){if(e.nodeType==8){if(e.data.startsWith("$s"))o++;else if(e.data.startsWith("/$s")&&!--o)return e}t&&t.push(e)}}function Dr(e){e&&(e.__c&&(e.__c.__g|=4),e.__k&&e.__k.some(Dr))}function Lr(e,t,o){for(var n=0;n<o.length;)hn(o[n++],o[n++],o[n++]);U.__c&&U.__c(t,e),e.some(function(r){try{e=r.__h,r.__h=[],e.some(function(i){i.call(r)})}catch(i){U.__e(i,r.__v)}})}function ac(e,t,o,n,r,i,a,c,l,p){var m,d,$,u,h,k,w,O,T=o.props||To,W=t.props,F=t.type;if(F=="svg"?r="http://www.w3.org/2000/svg":F=="math"?r="http://www.w3.org/1998/Math/MathML":r||(r="http://www.w3.org/1999/xhtml"),i){for(m=0;m<i.length;m++)if((h=i[m])&&(F?h.localName==F:h.nodeType==3)){e=h,i[m]=null;break}}if(!e){if(O=p.ownerDocument||document,!F)return O.createTextNode(W);e=O.createElementNS(r,F,W.is?W:p),c&&(U.__m&&U.__m(t,i),c=!1),i=null}if(F){if(p=F=="template"&&e.content||e,i=F=="textarea"&&W.defaultValue!=null?null:i&&$n.call(p.childNodes),!c&&i)for(T={},m=0;m<e.attributes.length;m++)T[(h=e.attributes[m]).name]=h.value;for(m in T)h=T[m],m=="dangerouslySetInnerHTML"?$=h:m=="children"||m in W||m=="value"&&"defaultValue"in W||m=="checked"&&"defaultChecked"in W||wo(e,m,null,h,r);for(m in W)h=W[m],m=="children"?u=h:m=="dangerouslySetInnerHTML"?d=h:m=="value"?k=h:m=="checked"?w=h:c&&typeof h!="function"||T[m]===h||wo(e,m,h,T[m],r);d?(c||$&&(d.__html==$.__html||d.__html==e.innerHTML)||(e.innerHTML=d.__html),t.__k=[]):($&&(e.textContent=""),(F=="foreignObject"||r=="http://www.w3.org/1998/Math/MathML"&&nc.test(F))&&(r="http://www.w3.org/1999/xhtml"),Ir(p,u,t,o,n,r,i,a,i?i[0]:o.__k&&_t(o,0),c,l),i&&i.some(ft)),c&&F!="textarea"||(m="value",F=="progress"&&k==null?e.removeAttribute(m):k==null||k===e[m]&&(F!="progress"||k)||wo(e,m,k,T[m],r),m="checked",w!=null&&w!=e[m]&&wo(e,m,w,T[m],r))}else T===W||c&&e.data==W||(e.data=W);return e}function hn(e,t,o,n){try{typeof e=="function"?t?t.__x=e(t)||1:n&&(n=n.__c||n.__e)&&(t=n.__x)&&(n.__x=null,typeof t=="function"?t():e(null)):e.current=t}catch(r){U.__e(r,o)}}function _n(e,t,o){var n,r,i,a;if(U.unmount&&U.unmount(e),!(n=e.ref)||n.current&&n.current!=e.__e||hn(n,null,t,e),n=e.__c){if(n.componentWillUnmount)try{n.componentWillUnmount()}catch(c){U.__e(c,t)}n.__P=n.__n=null}if(n=e.__k)for(a=0;a<n.length;a++)n[a]&&_n(n[a],t,typeof e.type!="function"||o&&!e.props.__P);o||((n=e.__c)&&(n=n.__z)&&(r=So(n,i=[]))&&(n==e.__e&&i.some(ft),ft(r),ft(n)),ft(e.__e)),e.__e=e.__c=e.__=null}function cc(e,t,o){return this.constructor(e,o)}function Br(e,t){var o,n,r,i;U.__&&U.__(e,t),t.nodeType==9&&(t=t.documentElement),n=(o=e&&32&e.__u)?null:t.__k,t.__k=Kt(Oo,{children:[e]}),r=[],i=[],fn(t,t.__k,n||To,To,t.namespaceURI,n?null:t.firstChild?$n.call(t.childNodes):null,r,n?n.__e:t.firstChild,o,i),Lr(r,t.__k,i),t.__k.props.children=null}var U,Er,tc,tt,pn,Co,Or,xo,Rr,dn,mn,oc,Jt,To,Eo,nc,Ar,$n,ht,Ro=_(()=>{Jt=Symbol.for("pv"),To={},Eo=[],nc=/^m(i|n|o|s|text|space)$/,Ar=Array.isArray,$n=Eo.slice,ht=Object.assign;U={__e:function(e,t,o,n){for(var r,i,a;t=t.__;)if((r=t.__c)&&(t=r.__v)&&!(1&r.__g)){r.__g|=4;try{if((a=(i=r.constructor)&&i.getDerivedStateFromError)&&r.setState(i.getDerivedStateFromError(e)),r.componentDidCatch&&(r.componentDidCatch(e,n||{}),a=1),a&&8&r.__g)return void(r.__g|=2)}catch(c){e=c}}throw Co=0,e}},Er=0,tc=function(e){return e!=null&&e.constructor===Jt},ko.prototype.setState=function(e,t){var o=this.__s;o&&o!=this.state||(o=this.__s=ht({},this.state)),typeof e=="function"&&(e=e(ht({},o),this.props)),e&&(ht(o,e),this.__v&&(t&&this.__k.push(t),Cr(this)))},ko.prototype.forceUpdate=function(e){this.__v&&(this.__g|=4,e&&this.__h.push(e),Cr(this))},ko.prototype.render=Oo,tt=[],Co=0,Or=function(e,t){return e.__v.__b-t.__v.__b},xo=Symbol(),Rr=/(PointerCapture)$|Capture$/i,dn=0,mn={},oc=0});function It(e){var t=Gr++;le.__h&&le.__h(de,t,Yt||e),Yt=0;var o=de.__H||(de.__H={__:[],__h:[]});return o.__[t]||(o.__[t]={})}function g(e){return Yt=1,lc(Qr,e)}function lc(e,t,o){var n,r=It(2);return r.t=e,r.__c||(r.__=[o?o(t):Qr(void 0,t),function(i){var a=(r.__N||r.__)[0],c=r.t(a,i);gn(a,c)||(r.__N=[c,r.__[1]],r.__c.setState({}))}],r.__c=de,de.__f||(de.__f=!0,de.shouldComponentUpdate=(n=de.shouldComponentUpdate,function(i,a,c){var l=this.__H;if(!l)return!0;var p=!1,m=this.props!=i;if(l.__.some(function($){$.__N&&(p=!0,gn($.__[0],$.__N[0])||(m=!0))}),n){var d=n.call(this,i,a,c);return p?d||m:d}return!p||m}))),r.__}function fe(e,t){var o=It(3);!le.__s&&bn(o.__H,t)&&(o.__P=!0,o.__=e,o.u=t,de.__H.__h.push(o))}function ze(e,t){var o=It(4);!le.__s&&bn(o.__H,t)&&(o.__P=!1,o.__=e,o.u=t,de.__h.push(o))}function ae(e){return Yt=5,Mt(function(){return{current:e}},[])}function Mt(e,t){var o=It(7);return bn(o.__H,t)&&(o.__=e(),o.__H=t),o.__}function he(e,t){return Yt=8,Mt(function(){return e},t)}function Kr(e){var t=It(10),o=g();return t.__=e,de.componentDidCatch||(de.componentDidCatch=function(n,r){t.__&&t.__(n,r),o[1](n)}),[o[0],function(){return o[1]()}]}function gt(){for(var e=It(11),t=de.__v;!e.__;){var o=t.__c||t,n=o.__m||!t.__&&(o.__m=["P0",0]);n&&(e.__=n[0]+"-"+n[1]++),t=t.__}return e.__}function Jr(e){for(var t,o=[],n=function(){try{Qt(t)}catch(r){e?le.__e(r,{__:(t=t.__P)&&t.__v}):(t.__c=function(){throw r},o.push(t))}};t=Ao.shift();)n();Ao=o}function uc(){var e;do for(Jr(1);e=qr.shift();){var t=e.__H;if(e.__P&&t)try{t.__h.some(Qt),t.__h.some(yn),t.__h=[]}catch(o){t.__h=[],le.__e(o,e.__v)}}while(Ao.length)}function pc(e){var t=function(){clearTimeout(o),Wr&&cancelAnimationFrame(n),setTimeout(e)},o=setTimeout(t,35),n=Wr&&requestAnimationFrame(t)}function zr(e){e!=1&&Fr==le.requestAnimationFrame||((Fr=le.requestAnimationFrame)||pc)(uc)}function Qt(e){var t=e.__c;typeof t=="function"&&(e.__c=void 0,t())}function yn(e){e.__c=e.__()}function bn(e,t){return!e||e.length!=t.length||t.some(function(o,n){return!gn(o,e[n])})}function Qr(e,t){return typeof t=="function"?t(e):t}var Gr,de,Fr,gn,Yt,qr,Ao,le,Ur,jr,Vr,Hr,Wr,j=_(()=>{Ro();gn=Object.is,Yt=0,qr=[],Ao=[],le=U,Ur=le.__r,jr=le.diffed,Vr=le.__c,Hr=le.unmount;le.__k=Jr,le.__r=function(e){Ur&&Ur(e);var t=e.__c,o=t.__H;o&&(de==t?t.__h=[]:(o.__h.some(Qt),o.__h.some(yn)),o.__h=[],o.__.some(function(n){n.__N&&(n.__=n.__N),n.u=n.__N=void 0})),de=t,Gr=0},le.diffed=function(e){jr&&jr(e);var t=e.__c;t&&t.__H&&(t.__H.__h.length&&zr(qr.push(t)),t.__H.__.some(function(o){o.u&&(o.__H=o.u)})),de=null},le.__c=function(e,t){t.some(function(o){try{o.__h.some(Qt),o.__h=o.__h.filter(function(n){return!n.__||yn(n)})}catch(n){o.__h=[function(){throw n}]}}),Vr&&Vr(e,t)},le.unmount=function(e){Hr&&Hr(e);var t,o,n=e.__c;n&&n.__H&&(n.__H.__.some(function(r){try{if(r.__P&&r.__c){if(o===void 0){for(o=e.__;o&&(!o.__c||!o.__c.__P);)o=o.__;o=o&&o.__c}r.__P=o,zr(Ao.push(r))}else Qt(r)}catch(i){t=i}}),n.__H=void 0,t&&le.__e(t,n.__v))};Wr=typeof requestAnimationFrame=="function"});function Zr(e){var t=Yr.get(this);return t||(t=new Map,Yr.set(this,t)),(t=Xr(this,t.get(e)||(t.set(e,t=(function(o){for(var n,r,i=1,a="",c="",l=[0],p=function($){i===1&&($||(a=a.replace(/^\s*\n\s*|\s*\n\s*$/g,"")))?l.push(0,$,a):i===3&&($||a)?(l.push(3,$,a),i=2):i===2&&a==="..."&&$?l.push(4,$,0):i===2&&a&&!$?l.push(5,0,!0,a):i>=5&&((a||!$&&i===5)&&(l.push(i,0,a,r),i=6),$&&(l.push(i,$,0,r),i=6)),a=""},m=0;m<o.length;m++){m&&(i===1&&p(),p(m));for(var d=0;d<o[m].length;d++)n=o[m][d],i===1?n==="<"?(p(),l=[l],i=3):a+=n:i===4?a==="--"&&n===">"?(i=1,a=""):a=n+a[0]:c?n===c?c="":a+=n:n==='"'||n==="'"?c=n:n===">"?(p(),i=1):i&&(n==="="?(i=5,r=a,a=""):n==="/"&&(i<5||o[m][d+1]===">")?(p(),i===3&&(l=l[0]),i=l,(l=l[0]).push(2,0,i),i=0):n===" "||n==="	"||n===`
`||n==="\r"?(p(),i=2):a+=n),i===3&&a==="!--"&&(i=4,l=l[0])}return p(),l})(e)),t),arguments,[])).length>1?t:t[0]}var Xr,Yr,es=_(()=>{Xr=function(e,t,o,n){var r;t[0]=0;for(var i=1;i<t.length;i++){var a=t[i++],c=t[i]?(t[0]|=a?1:2,o[t[i++]]):t[++i];a===3?n[0]=c:a===4?n[1]=Object.assign(n[1]||{},c):a===5?(n[1]=n[1]||{})[t[++i]]=c:a===6?n[1][t[++i]]+=c+"":a?(r=e.apply(c,Xr(e,c,o,["",null])),n.push(r),c[0]?t[0]|=2:(t[i-2]=0,t[i]=r)):n.push(c)}return n},Yr=new Map});var s,b=_(()=>{es();Ro();s=Zr.bind(Pr)});function Qe(e){return JSON.parse(e,(o,n,r)=>typeof n=="number"&&r?.source&&r.source!==String(n)?JSON.rawJSON?.(r.source)??n:n)}function ts(e){let t=o=>JSON.isRawJSON?.(o)?Number(o.rawJSON):Array.isArray(o)?o.map(t):!o||typeof o!="object"?o:Object.fromEntries(Object.entries(o).map(([n,r])=>[n,n==="extras"?r:t(r)]));return t(Qe(e))}var Xt,Dt=_(()=>{Xt=(e,t)=>JSON.stringify(e)===JSON.stringify(t)});function wn(e){let t=Object.entries(e&&typeof e=="object"?e:{}),o=new Map(t.map(([i,a])=>[i,[a].flat().join(" ")])),n=Object.fromEntries([...o].filter(([i])=>!os.includes(i)));return{general:os.map(i=>o.get(i)).find(Boolean),fields:n}}async function dc(e,t){for(let o of t.method==="GET"?mc:[]){let n=await fetch(e,t);if(n.status!==429&&n.status!==503)return n;await new Promise(r=>setTimeout(r,o*(1+Math.random())))}return fetch(e,t)}async function kn(e,t,{body:o,headers:n,signal:r}={}){let i=Zt.get(),a=o instanceof FormData,c=new URL(`http://api${t}`).pathname;try{return await dc(Ne+t,{method:e,signal:r,body:a||typeof o=="string"?o:JSON.stringify(o),headers:{...i&&{Authorization:`Token ${i}`},...c.includes("%")&&{"X-Termvault-Path":c},...o!==void 0&&!a&&{"Content-Type":"application/json"},...n}})}catch{throw Po()}}async function Lt(e,t,o){let n=await kn(e,t,o);if(n.ok)return n;throw n.status===401&&!o?.headers?.Authorization&&xn.dispatchEvent(new Event("refused")),new ce(n.status,await n.json().catch(()=>null))}async function ns(e){let t=await e.text().catch(()=>Promise.reject(Po()));return t?ts(t):null}async function eo(e,t){let o=await Lt("GET",e,{signal:t}),n=await ns(o),r=(i,a)=>Number(o.headers.get(i)??a);return{items:n,total:r("num_found",n.length),page:r("page_number",1),pages:r("pages",1)}}async function ot(e,t){let o=[];for(let n=1,r=1;n<=r;n++){let i=await eo(`${e}${e.includes("?")?"&":"?"}limit=1000&page=${n}`,t);o.push(...i.items),r=i.pages}return o}var vn,Ne,Zt,os,ce,Po,xn,mc,P,Bt,z=_(()=>{Dt();vn="termvault.token",Ne=location.origin+location.pathname.replace(/\/console(\/.*)?$/,""),Zt={get:()=>localStorage.getItem(vn),set:e=>e?localStorage.setItem(vn,e):localStorage.removeItem(vn)},os=["cause","detail","exception","error","non_field_errors","message","__all__"];ce=class extends Error{constructor(t,o){let{general:n,fields:r}=wn(o);super(n??(Object.values(r).join(" ")||`The server answered with status ${t}.`)),this.status=t,this.fields=r}},Po=()=>new ce(0,{detail:"The server cannot be reached. Check your connection and try again."}),xn=new EventTarget,mc=[300,1e3];P=async(e,t,o)=>ns(await Lt(e,t,o)),Bt=(e,t)=>P("GET",e,{signal:t})});function Oe(e){let[t,o]=g(0),[n,r]=g({});fe(()=>{let a=new AbortController;return e(a.signal).then(c=>a.signal.aborted||r({data:c,of:e}),c=>a.signal.aborted||r(l=>({data:l.data,error:c,of:e}))),()=>a.abort()},[e,t]);let i=he(()=>o(a=>a+1),[]);return{data:n.data,error:n.error,busy:n.of!==e,reload:i}}function Sn(e,t){return Oe(he(async o=>t===null?void 0:e(t,o),[e,t]))}function No({data:e,error:t,reload:o},n){fe(()=>{if(!n)return;let r=setTimeout(o,t?3e3:600);return()=>clearTimeout(r)},[n,e,t,o])}function N(e){let t=ae(!1),[o,n]=g({busy:!1});return{...o,run:async(...i)=>{if(!t.current){t.current=!0,n({busy:!0});try{await e(...i),n({busy:!1})}catch(a){n({busy:!1,error:a})}t.current=!1}}}}function to(e){let[t,o]=g(e);return fe(()=>{let n=setTimeout(()=>o(e),150);return()=>clearTimeout(n)},[e]),t}var Z,se,Ue,R=_(()=>{j();z();Z=e=>Sn(Bt,e),se=e=>Sn(eo,e),Ue=e=>Sn(ot,e)});function Ye(e){let[,t]=g(e.value);return ze(()=>(e.listeners.add(t),t(e.value),()=>{e.listeners.delete(t)}),[e]),e.value}var Ge,yt=_(()=>{j();Ge=class{listeners=new Set;constructor(t){this.value=t}set(t){this.value=t;for(let o of this.listeners)o(t)}}});function y(e,t,o){let n=new URLSearchParams(o);for(let[r,i]of Object.entries(t))i==null||i===""||i===!1?n.delete(r):n.set(r,String(i));return n.size?`${e}?${n}`:e}function nt(e){try{return decodeURIComponent(e)}catch{return e}}var ue,je,Io,bt,vt,rs,L=_(()=>{ue=(e,t)=>`${e}concepts/${encodeURIComponent(t)}/`,je=(e,t)=>t?`${e}${encodeURIComponent(t)}/`:e,Io=(e,t,o)=>y(ue(e,t),{uri:vt(o)}),bt=e=>nt(/\/concepts\/([^/]+)\/(?:\d+\/)?$/.exec(e)?.[1]??e),vt=e=>`${e.split("/",5).join("/")}/`,rs=e=>/^https?:\/\/\S+$/i.test(e)&&URL.canParse(e)});function Cn(){let e=location.hash.slice(1),[t]=e.split("?",1);return{path:t.replace(/\/?$/,"/"),query:new URLSearchParams(e.slice(t.length))}}function Xe(e){location.hash=e}function Ie(e){history.replaceState(null,"",`#${e}`),$e.set(Cn())}var $e,we,xe,Ft,ee=_(()=>{yt();L();$e=new Ge(Cn());addEventListener("hashchange",()=>$e.set(Cn()));we=e=>y($e.value.path,e,$e.value.query),xe=e=>Ie(we({...e,page:null})),Ft=()=>`#${y("/sign-in/",{next:we({})})}`});function En(){Zt.set(null),localStorage.removeItem(Tn),V.value.user&&V.set({user:null,orgs:[]})}async function Ut(){let[e,t]=await Promise.all([P("GET","/user/"),ot("/user/orgs/")]);V.set({user:e,orgs:t})}async function On(){Zt.get()?await Ut().catch(()=>{}):En()}async function Rn(e){if(!/^[!-~]+$/.test(e))throw new Error("A token has no spaces or accented letters. Paste it again.");await P("GET","/user/",{headers:{Authorization:`Token ${e}`}}),Zt.set(e),await Ut()}async function ss(e,t){let o=await P("POST","/users/login/",{body:{username:e,password:t}});await Rn(o.token),localStorage.setItem(Tn,"true")}async function is(){localStorage.getItem(Tn)&&await P("POST","/users/logout/").catch(()=>{}),sessionStorage.clear(),En()}function rt(e){let{user:t,orgs:o}=V.value;return!!(t&&(t.is_staff||[t,...o].some(n=>n.url===e)))}var Tn,V,_e,ne=_(()=>{z();yt();Tn="termvault.own-token",V=new Ge({user:null,orgs:[]});xn.addEventListener("refused",En);addEventListener("storage",On);_e=e=>rt(e.owner_url)||e.public_access==="Edit"&&!!V.value.user});var Mo,$c,I,ke=_(()=>{b();Mo=(e,t,o)=>`M${e-o} ${t}a${o} ${o} 0 1 0 ${2*o} 0a${o} ${o} 0 1 0 ${-2*o} 0`,$c={alert:`${Mo(12,12,9)}M12 7.5v5.5M12 16.5v.01`,check:"M5 12.5l4.5 4.5L19 7.5",close:"M6 6l12 12M18 6L6 18",collection:"M4 8l8-4 8 4-8 4zM4 12l8 4 8-4M4 16l8 4 8-4",copy:"M9 9h11v11H9zM5 15H4V4h11v1",download:"M12 4v11M7.5 11l4.5 4.5 4.5-4.5M5 20h14",edit:"M4 20l1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5",file:"M6 3h8l5 5v13H6zM14 3v5h5M9.5 13h6M9.5 17h6",filter:"M4 7h16M7 12h10M10 17h4",info:`${Mo(12,12,9)}M12 11v5.5M12 7.5v.01`,lock:"M5.5 11h13v9h-13zM8.5 11V7.5a3.5 3.5 0 0 1 7 0V11",menu:"M4 7h16M4 12h16M4 17h16",next:"M9.5 6l6 6-6 6",org:"M3 20h18M4 9.5L12 4l8 5.5zM6.5 13v4M12 13v4M17.5 13v4",plus:"M12 5v14M5 12h14",search:`${Mo(11,11,6.5)}M16 16l4.5 4.5`,source:"M5 18.5v-13A2.5 2.5 0 0 1 7.5 3H19v13H7.5a2.5 2.5 0 0 0 0 5H19M9.5 8h5",tag:"M4 4h7.5l9 9-7.5 7.5-9-9zM8.5 8.5v.01",tree:"M4 5h10M7 5v14h4M7 12h4M15 12h5M15 19h5",upload:"M12 16V5M7.5 9L12 4.5 16.5 9M5 20h14",user:`${Mo(12,8,4)}M4.5 20.5a7.5 6 0 0 1 15 0`},I=({name:e})=>s`<svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d=${$c[e]} /></svg>`});function pe(e){An.set(e),clearTimeout(cs),cs=window.setTimeout(()=>An.set(""),4e3)}function ls({children:e}){let{path:t}=Ye($e),{user:o}=Ye(V),n=Ye(An),[r,i]=g(!1),a=ae(null),c=ae(t);ze(()=>{c.current!==t&&(c.current=t,scrollTo(0,0),a.current?.focus({preventScroll:!0}))},[t]);let l=as.find(({within:p})=>p.test(t));return s`
    <header class="top">
      <div class="wrap">
        <button class="skip" onClick=${()=>a.current?.focus()}>Skip to content</button>
        <a class="brand" href="#/"><img src=${fc} alt="" width="28" height="28" />Termvault</a>
        <button class="menu" aria-label="Menu" aria-expanded=${r} onClick=${()=>i(!r)}>
          <${I} name=${r?"close":"menu"} />
        </button>
        <nav aria-label="Main" class=${r?"open":""} onClick=${()=>i(!1)}>
          ${as.map(p=>s`<a href="#${p.href}" aria-current=${p===l&&"page"}>${p.title}</a>`)}
          <a class="who" href=${o?"#/account/":t==="/sign-in/"?location.hash:Ft()}>
            <${I} name="user" />${o?.username??"Sign in"}
          </a>
        </nav>
      </div>
    </header>
    <main ref=${a} tabindex="-1">${e}</main>
    <div class="toasts" role="status">${n&&s`<p><${I} name="check" />${n}</p>`}</div>
  `}var fc,as,An,cs,Ve=_(()=>{j();b();ee();ne();yt();ke();fc=new URL("../icon.svg",import.meta.url).href,as=[{title:"Search",href:"/concepts/",within:/^\/concepts\//},{title:"Sources",href:"/sources/",within:/^(\/new|\/edit)?(\/(orgs|users)\/[^/]+)?\/sources\//},{title:"Collections",href:"/collections/",within:/^(\/new|\/edit)?(\/(orgs|users)\/[^/]+)?\/collections\//},{title:"Organizations",href:"/orgs/",within:/^(\/new|\/edit)?\/orgs\//},{title:"Import",href:"/imports/",within:/^\/imports\//},{title:"API",href:"/api/",within:/^\/api\//}],An=new Ge(""),cs=0});function wt(e){fe(()=>{document.title=e?`${e} · Termvault`:"Termvault"},[e])}function H({title:e,trail:t,badges:o,lead:n,actions:r,tabs:i,children:a}){return wt([e,i?.slice(1).find(c=>c.current)?.title].filter(Boolean).join(" · ")),s`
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
  `}var v,He,Q=_(()=>{j();b();v=({title:e,note:t,actions:o,flush:n,children:r})=>s`
  <section class="card">
    ${e&&s`<div class="card-head">
      <div><h2>${e}</h2>${t&&s`<p class="muted">${t}</p>`}</div>
      ${o&&s`<div class="actions">${o}</div>`}
    </div>`}
    ${n?r:s`<div class="card-body stack">${r}</div>`}
  </section>
`,He=({items:e})=>s`
  <dl class="facts">
    ${Object.entries(e).map(([t,o])=>o?s`<div><dt>${t}</dt><dd>${o}</dd></div>`:null)}
  </dl>
`});function Nn(e){return wt(e.title),s`<div class="wrap page-body"><${S} heading="h1" ...${e} /></div>`}function In({error:e,retry:t,page:o}){let n=e instanceof ce?e.status:0,r=o?Nn:S,i=t&&s`<button type="button" class="button" onClick=${t}>Try again</button>`,[a,c,l,p]=n===401?["lock","Sign in to see this",Pn(),"It is private, or your session has ended."]:n===403?["lock","You do not have access to this",null,e.message]:n===404?["search","Not found",!V.value.user&&Pn(),e.message]:["alert","This could not be loaded",i,e.message];return s`<div role="alert"><${r} icon=${a} title=${c} action=${l}>${p}<//></div>`}function E({data:e,error:t,reload:o},n,{page:r}={}){return t?s`<${In} error=${t} retry=${o} page=${r} />`:e===void 0?s`<${oo} page=${r} />`:n(e)}var oo,S,Pn,us,ps,K,G,A=_(()=>{z();b();ee();ne();ke();Q();oo=({page:e})=>s`
  <div class="loading ${e?"wrap page-body":""}" role="status" aria-label="Loading" aria-busy="true"><i /><i /><i /></div>
`,S=({icon:e="search",title:t,action:o,children:n,heading:r="strong"})=>s`
  <div class="empty">
    <span class="medal"><${I} name=${e} /></span>
    <${r}>${t}<//>
    ${n&&s`<p class="muted">${n}</p>`}
    ${o&&s`<div class="actions">${o}</div>`}
  </div>
`;Pn=()=>s`<a class="button primary" href=${Ft()}>Sign in</a>`,us=()=>s`
  <${Nn} icon="lock" title="Sign in to continue" action=${Pn()}>You will come back to this page afterwards.<//>
`,ps=()=>s`
  <${Nn} title="There is no such page" action=${s`<a class="button" href="#/">Go to the start page</a>`}>
    Check the address, or search for what you need.
  <//>
`;K=({tone:e="info",title:t,actions:o,children:n})=>s`
  <div class="notice ${e}" role=${e==="bad"?"alert":"status"} tabindex="-1">
    <${I} name=${{info:"info",good:"check",warn:"alert",bad:"alert"}[e]} />
    <div>${t&&s`<strong>${t}</strong>`}${n&&s`<div>${n}</div>`}</div>
    ${o&&s`<div class="actions">${o}</div>`}
  </div>
`,G=({error:e})=>e&&s`<${K} tone="bad">${e.message}<//>`});function Mn(e){try{return e&&/^[a-z]{2,3}([-_]|$)/i.test(e)?new Intl.Locale(e.replace("_","-")).baseName:void 0}catch{return}}function Re(e){let t=Mn(e);return t&&_c.of(t)||e}var hc,_c,M,Y,qe,jt,st,Do,X=_(()=>{hc=new Intl.NumberFormat("en"),_c=new Intl.DisplayNames("en",{type:"language"}),M=e=>hc.format(e),Y=(e,t)=>`${M(e)} ${t}${e===1?"":"s"}`,qe=e=>e.charAt(0).toUpperCase()+e.slice(1);jt=new Intl.Collator("en",{numeric:!0}).compare,st={View:"Public",Edit:"Public, and any user may edit",None:"Private"},Do=e=>e&&e!=="HEAD"?e:"Working copy"});function f({label:e,value:t,onValue:o,hint:n,problem:r,optional:i,options:a,...c}){let l=gt(),p={id:l,value:t,onInput:m=>o(m.currentTarget.value),"aria-invalid":r?"true":void 0,"aria-describedby":r||n?`${l}-note`:void 0,...c};return s`
    <div class="field">
      <label for=${l}>${e}${i&&s`<span class="muted"> (optional)</span>`}</label>
      ${a?s`<select ...${p}>${a.map(([m,d])=>s`<option value=${m}>${d}</option>`)}</select>`:s`<${c.rows?"textarea":"input"} dir="auto" autocomplete="off" ...${p} />`}
      ${(r||n)&&s`<p id="${l}-note" class=${r?"problem":"hint"}>${r||n}</p>`}
    </div>
  `}function Lo({label:e,options:t,value:o,onValue:n}){let r=gt();return s`
    <div class="segments" role="radiogroup" aria-label=${e}>
      ${t.map(([i,a])=>s`<label><input type="radio" name=${r} checked=${i===o} onChange=${()=>n(i)} />${a}</label>`)}
    </div>
  `}function Se({onSubmit:e,failure:t,children:o}){let n=ae(null);return fe(()=>{let i=c=>n.current?.querySelector(c),a=t&&(i("[aria-invalid]")??i(".problem[tabindex]")??i(".notice.bad, .notice.warn"));a instanceof HTMLElement&&(a.focus({preventScroll:!0}),a.scrollIntoView({block:"center"}))},[t]),s`<form ref=${n} class="stack" noValidate onSubmit=${i=>{i.preventDefault(),e()}}>${o}</form>`}function Vt(e){let[t,o]=g(e);return{values:t,bind:(n,r)=>({value:t[n],onValue:i=>o(a=>({...a,[n]:i})),problem:r instanceof ce?r.fields[n]:void 0})}}function Bo({error:e,values:t}){if(!e)return null;let o=e instanceof ce?Object.keys(e.fields):[],n=o.length&&o.every(r=>r in t);return s`<${K} tone="bad" title="Nothing was saved">${n?"Correct the marked fields and try again.":e.message}<//>`}var Me,ge,C,J=_(()=>{j();z();b();ke();A();Me=({label:e,hint:t,checked:o,onValue:n})=>s`
  <label class="check">
    <input type="checkbox" checked=${o} onChange=${r=>n(r.currentTarget.checked)} />
    <span>${e}${t&&s`<span class="hint">${t}</span>`}</span>
  </label>
`;ge=({id:e,values:t,title:o})=>s`
  <datalist id=${e}>${[...new Set(t)].map(n=>s`<option value=${n}>${o?.(n)}</option>`)}</datalist>
`,C=({busy:e,kind:t="",icon:o,children:n,...r})=>s`
  <button type="button" class="button ${t}" aria-disabled=${e} ...${r}>
    ${e?s`<i class="spinner" />`:o&&s`<${I} name=${o} />`}${n}
  </button>
`});function Fo(e){return typeof e=="string"?"Text":typeof e=="boolean"?"Boolean":typeof e=="number"||JSON.isRawJSON?.(e)?"Number":e===null?"Null":Array.isArray(e)?"List":"JSON"}function ro(e){let t=e.trim();if(/^(true|false)$/i.test(t))return t.toLowerCase()==="true";if(gc.test(t))return JSON.stringify(Qe(t))===t?Qe(t):e;try{return ms.test(t)?Qe(t):e}catch{return e}}function xt({text:e,asText:t,kept:o}){return t?e:o&&typeof o[0]!="string"&&no(o[0])===e?o[0]:ro(e)}function Vo(e){let t={},o=new Set;for(let{key:n,name:r}of jo(e))r.trim()?o.has(r)&&(t[`${n}.name`]="Another attribute has this name."):t[`${n}.name`]="Give this attribute a name.",o.add(r);return t}var gc,ms,Ze,no,ds,$s,Uo,jo,so,kt=_(()=>{Dt();gc=/^-?(0|[1-9]\d*)(\.\d+)?$/,ms=/^(\{.*\}|\[.*\])$/s,Ze=()=>crypto.getRandomValues(new Uint32Array(4)).join("-");no=e=>typeof e=="string"?e:JSON.stringify(e);ds=e=>ms.test(e.trim())&&ro(e)===e;$s=()=>({key:Ze(),name:"",text:"",asText:!1}),Uo=e=>Object.entries(e??{}).map(([t,o])=>({key:`attribute:${t}`,name:t,text:no(o),asText:typeof o=="string"&&ro(o)!==o,kept:[o]})),jo=e=>e.filter(t=>t.name||t.text),so=e=>Object.fromEntries(jo(e).map(t=>[t.name,xt(t)]))});function ye({at:e,exact:t}){let o=new Date(e);return s`<time datetime=${e} title=${fs.format(o)}>${(t?fs:yc).format(o)}</time>`}function et({text:e,what:t}){let o=N(async()=>{await navigator.clipboard.writeText(e),pe(`Copied the ${t}`)});return s`
    <div class="copyable">
      <code>${e}</code>
      <button type="button" class="icon-button" aria-label="Copy the ${t}" onClick=${o.run}><${I} name="copy" /></button>
    </div>
    ${o.error&&s`<p class="problem" role="alert">The browser does not allow copying here. Select the text instead.</p>`}
  `}var yc,fs,io,B,x,Ke,ao,it,te=_(()=>{kt();X();b();R();L();ke();Ve();yc=new Intl.DateTimeFormat("en-GB",{dateStyle:"medium"}),fs=new Intl.DateTimeFormat("en-GB",{dateStyle:"medium",timeStyle:"short"}),io=({locale:e,children:t})=>s`<bdi lang=${Mn(e)}>${t}</bdi>`,B=({children:e})=>s`<bdi class="code">${e}</bdi>`,x=({tone:e="plain",children:t})=>s`<span class="badge ${e}">${t}</span>`;Ke=e=>e&&(rs(e)?s`<a href=${e} target="_blank" rel="noopener noreferrer">${e}</a>`:s`<bdi>${e}</bdi>`),ao=({concept:e})=>s`<${io} locale=${e.display_locale}>${e.display_name??e.id}<//>`,it=({extras:e})=>s`
  <dl class="facts attributes">
    ${Object.entries(e).map(([t,o])=>s`<div>
        <dt><bdi>${t}</bdi></dt>
        <dd>
          <span class=${no(o).length>24?"long":""}>${typeof o=="string"?Ke(o):s`<${B}>${no(o)}<//>`}</span>
          <small class="muted">${Fo(o)}</small>
        </dd>
      </div>`)}
  </dl>
`});function hs({url:e,version:t,show:o}){let n=Oe(he(r=>Promise.all([Bt(e,r),ot(`${e}versions/?verbose=true`,r)]),[e]));return E(n,([r,i])=>o({repo:r,versions:i.filter(({id:a})=>a!=="HEAD"),kind:e.split("/")[3]==="sources"?"source":"collection",version:nt(t??""),base:je(e,nt(t??"")),reload:n.reload}),{page:!0})}function Dn({place:{repo:e,versions:t,version:o},below:n}){let r=[["",Do("")],...t.map(({id:a,released:c})=>[a,c?a:`${a} (draft)`])];return r.some(([a])=>a===o)||r.push([o,o]),s`<div class="inline"><${f} label="Version" options=${r} value=${o} onValue=${a=>Xe(y(je(e.url,a)+n,{page:null},$e.value.query))} /></div>`}function De({place:e,tab:t,children:o}){let{repo:n,kind:r,base:i,version:a}=e,c=$=>$==="overview"?"":`${$}/`,l=bc[r].map($=>({title:qe($),href:i+c($),current:$===t})),p=[{title:`${qe(r)}s`,href:`/${r}s/`},{title:n.owner,href:n.owner_url}],m=s`
    <${x}>${n.source_type||n.collection_type||qe(r)}<//>
    ${n.public_access==="None"&&s`<${x} tone="warn">Private<//>`}
    ${a&&s`<${x} tone="info">Version ${a}, read-only<//>`}
  `,d=s`
    <${Dn} place=${e} below=${c(t)} />
    ${rt(n.owner_url)&&s`<a class="button" href="#/edit${n.url}">Settings</a>`}
  `;return s`
    <${H} title=${n.name} lead=${n.full_name!==n.name&&s`<bdi>${n.full_name}</bdi>`}
      trail=${p} badges=${m} actions=${d} tabs=${l}>${o}<//>
  `}var bc,at,Le=_(()=>{j();z();X();b();R();ee();ne();L();J();Q();A();te();bc={source:["overview","concepts","hierarchy","mappings","versions"],collection:["overview","concepts","mappings","references","versions"]};at=({repo:e,base:t})=>[{title:e.owner,href:e.owner_url},{title:e.name,href:t}]});function Ho(e){for(let t of vc){let o=t.pattern.exec(e);if(o)return{route:t,params:{...o.groups}}}return null}var _s,co,ct,Ln,be,Je,vc,Bn=_(()=>{_s="/(?:orgs|users)/[^/]+/",co=`(?<repo>${_s}(?:sources|collections)/[^/]+/)`,ct=`${co}(?:(?<version>[^/]+)/)??`,Ln="concepts/(?<code>[^/]+)/",be=(e,t)=>({pattern:new RegExp(`^${e}$`),screen:t,needsUser:!1}),Je=(e,t)=>({...be(e,t),needsUser:!0}),vc=[be("/","home"),be("/sign-in/","sign-in"),be("/api/","reference"),be("/concepts/","search"),be("/(?<kind>orgs|sources|collections)/","directory"),be(`(?<owner>${_s})`,"owner"),be(`${ct}concepts/`,"concepts"),be(`${ct}${Ln}versions/`,"concept-history"),be(`${ct}${Ln}(?:\\d+/)?`,"concept"),be(`${ct}hierarchy/`,"hierarchy"),be(`${ct}mappings/`,"mappings"),be(`${ct}references/`,"references"),be(`${ct}versions/`,"versions"),Je(`${co}versions/(?<to>[^/]+)/`,"changelog"),be(ct,"overview"),Je("/account/","account"),Je("/imports/","import"),Je("/imports/(?<task>[^/]+)/","import-task"),Je("/new/orgs/","org-form"),Je("/edit(?<org>/orgs/[^/]+/)","org-form"),Je("/new/(?<kind>source|collection)s/","repo-form"),Je(`/edit${co}`,"repo-form"),Je(`/new${co}concepts/`,"concept-form"),Je(`/edit${co}${Ln}`,"concept-form")]});var gs,Ht,Wo,lo=_(()=>{X();b();ke();te();gs=({icon:e,href:t,title:o,about:n,notes:r,hidden:i})=>s`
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
    ${e.map(t=>{let o=typeof t.active_concepts=="number"&&Y(t.active_concepts,"concept");return s`<${gs} icon=${t.url.split("/")[3]==="sources"?"source":"collection"} href=${t.url}
        title=${t.name} about=${t.description} hidden=${t.public_access==="None"}
        notes=${[`${t.owner} / ${t.short_code}`,t.source_type??t.collection_type,o]} />`})}
  </ul>
`,Wo=({orgs:e})=>s`
  <ul class="entries">
    ${e.map(t=>s`<${gs} icon="org" href=${t.url} title=${t.name} about=${t.description}
        hidden=${t.public_access==="None"} notes=${[t.id,t.location]} />`)}
  </ul>
`});var bs={};oe(bs,{default:()=>ys});function wc(){let[e,t]=g(""),o=N(async()=>t((await P("POST","/users/api-token/")).token));return s`
    <${v} title="API token" note="Scripts and other systems use a token to act as you.">
      <${G} error=${o.error} />
      ${e?s`
            <${K} tone="good" title="Copy this token now">The server keeps only its fingerprint, so it cannot show it again.<//>
            <${et} text=${e} what="token" />
            <${et} text=${`curl -H 'Authorization: Token ${e}' ${Ne}/user/`} what="command" />
          `:s`<div class="actions"><${C} kind="primary" busy=${o.busy} onClick=${o.run}>Create a token<//></div>`}
    <//>
  `}function ys(){let{user:e,orgs:t}=V.value,o=N(async()=>{await is(),Xe("/")});if(!e)return null;let n={Username:e.username,Email:e.email,Profile:s`<a href="#${e.url}">Your sources and collections</a>`};return s`
    <${H} title=${e.name||e.username} badges=${e.is_staff&&s`<${x} tone="info">Administrator<//>`}
      actions=${s`<${C} busy=${o.busy} onClick=${o.run}>Sign out<//>`}>
      <div class="with-side">
        <div class="stack">
          <${wc} />
          <${v} title="Your organizations" actions=${s`<a class="button small" href="#/new/orgs/">New organization</a>`} flush>
            ${t.length?s`<${Wo} orgs=${t} />`:s`<${S} icon="org" title="You are in no organization yet" />`}
          <//>
        </div>
        <${v} title="Account"><${He} items=${n} /><//>
      </div>
    <//>
  `}var vs=_(()=>{j();z();b();R();ee();ne();J();Q();lo();A();te()});function We({columns:e,rows:t,busy:o}){let n=e.filter(r=>r!==!1);return s`
    <table aria-busy=${o}>
      <thead><tr>${n.map(({title:r,kind:i})=>s`<th scope="col" class=${i}><span>${r}</span></th>`)}</tr></thead>
      <tbody>${t.map(r=>s`<tr>${n.map(({cell:i,kind:a})=>s`<td class=${a}>${i(r)}</td>`)}</tr>`)}</tbody>
    </table>
  `}function St({found:{total:e,page:t,pages:o},noun:n}){let r=(i,a)=>a>=1&&a<=o?s`<a class="button small" href="#${we({page:a})}" onClick=${()=>scrollTo(0,0)}>${i}</a>`:s`<button class="button small" disabled>${i}</button>`;return s`
    <div class="pager">
      <span role="status">${Y(e,n)}</span>
      ${o>1&&s`<div class="actions">
        <span>Page ${M(t)} of ${M(o)}</span>${r("Previous",t-1)}${r("Next",t+1)}
      </div>`}
    </div>
  `}var lt,Be=_(()=>{X();b();ee();A();lt=({load:e,columns:t,noun:o,empty:n})=>E(e,r=>r.total?s`<${We} columns=${t} rows=${r.items} busy=${e.busy} /><${St} found=${r} noun=${o} />`:s`<div role="status" aria-busy=${e.busy}>${n}</div>`)});var Ss={};oe(Ss,{default:()=>ks});function xs({title:e,groups:t,columns:o}){let[n,r]=g(xc),i=Object.keys(uo).map(p=>Object.values(t[p]??{}).map(m=>({...m,category:p})).sort((m,d)=>jt(m.id,d.id))),a=i.flat();if(!a.length)return null;let c=i.filter(p=>p.length).map(p=>`${uo[p[0].category][0]}: ${M(p.length)}`),l={title:"Change",kind:"tight",cell:p=>kc(p.category)};return s`
    <${v} title=${e} note=${c.join(" · ")} flush>
      <${We} columns=${[l,...o]} rows=${a.slice(0,n)} />
      ${a.length>n&&s`<div class="pager">
        <button class="link" onClick=${()=>r(n*2)}>Show more (${Y(a.length-n,"change")} left)</button>
      </div>`}
    <//>
  `}function Sc({place:{repo:e,kind:t},from:o,to:n}){let[r,i]=[o,n].map(p=>p==="HEAD"?e.url:je(e.url,p)),a=Oe(he(p=>P("POST",`/${t}s/$changelog/`,{body:{version1:r,version2:i},signal:p}),[t,r,i])),c=[{title:"Code",kind:"tight",cell:({id:p})=>s`<${B}>${p}<//>`},{title:"Concept",kind:"main",cell:({id:p,display_name:m,category:d,mappings:$={}})=>s`
        <a href="#${ue(d==="removed"?r:i,p)}versions/"><bdi>${m??p}</bdi></a>
        ${Object.entries($).flatMap(([u,h])=>h.map(k=>s`<p class="sub">Mapping, ${uo[u]?.[0].toLowerCase()}: ${ws(k)}</p>`))}
      `}],l=[{title:"Mapping",kind:"main",cell:p=>s`<${B}>${p.from_concept}<//> ${ws(p)}`}];return E(a,p=>Object.keys({...p.concepts,...p.mappings}).length?s`
          <${xs} title="Concepts" groups=${p.concepts} columns=${c} />
          <${xs} title="Other mappings" groups=${p.mappings} columns=${l} />
          <p class="muted">A major change alters a concept's class, datatype or fully specified name, or a mapping's type or ends.</p>
        `:s`<div class="card"><${S} icon="check" title="Nothing changed">Both hold the same concepts and mappings.<//></div>`)}function ks({place:e,params:t,query:o}){let n=nt(t.to),r=e.versions.map(({id:p})=>p),i=r.slice(r.indexOf(n)+1),a=o.get("from")??i[0],c=s`<div class="inline">
    <${f} label="Compared with" options=${i.map(p=>[p,p])} value=${a} onValue=${p=>xe({from:p})} />
  </div>`,l=[...at(e),{title:"Versions",href:`${e.base}versions/`}];return s`
    <${H} title="Changelog: ${Do(n)}" trail=${l} actions=${a&&c}>
      ${a?s`<${Sc} key=${a} place=${e} from=${a} to=${n} />`:s`<div class="card"><${S} icon="tag" title="There is no earlier version to compare with" /></div>`}
    <//>
  `}var xc,uo,kc,ws,Cs=_(()=>{j();z();X();b();R();ee();L();J();Q();Le();A();Be();te();xc=100,uo={new:["New","good"],changed_major:["Major change","info"],changed_minor:["Minor change","plain"],changed_mappings_only:["Mappings changed","plain"],changed_retired:["Retired","warn"],removed:["Removed","bad"]},kc=e=>s`<${x} tone=${uo[e]?.[1]}>${uo[e]?.[0]??e}<//>`,ws=({map_type:e,to_source:t,to_concept:o})=>s`${e} <bdi class="muted">${t?.startsWith("/")?t.split("/")[4]:t}</bdi> <${B}>${o}<//>`});function Ts(e){let t=new Map,o=(n,r,i=n)=>r&&t.set(i,{what:n,value:r});o("Status",e.retired?["Retired",e.retire_reason].filter(Boolean).join(": "):"Active"),o("Class",e.concept_class),o("Datatype",e.datatype),o("External ID",e.external_id);for(let n of[...e.names,...e.descriptions].filter(({retired:r})=>!r)){let r=n.name===void 0?"Description":"Name",i=n.name_type??n.description_type,a=[Re(n.locale),i,n.locale_preferred&&"preferred",n.external_id];o(r,`⁨${n.name??n.description}⁩ (${a.filter(Boolean).join(", ")})`,r+n.uuid)}for(let n of e.parent_concept_urls??[])o("Parent",bt(n),`Parent ${bt(n)}`);for(let[n,r]of Object.entries(e.extras??{}))o(`Attribute ${n}`,JSON.stringify(r));return t}function zo(e,t){let[o,n]=[e?Ts(e):new Map,Ts(t)];return[...new Set([...n.keys(),...o.keys()])].map(r=>({what:(n.get(r)??o.get(r)).what,before:o.get(r)?.value,after:n.get(r)?.value})).filter(r=>r.before!==r.after)}var Fn=_(()=>{X();L()});function Ns(e,t){let o=Vo(e.attributes);t&&!e.id.trim()&&(o.id="Give the concept a code."),e.concept_class.trim()||(o.concept_class="Choose or type a class."),e.names.some(n=>n.text.trim())||(o[e.names.length?`${e.names[0].key}.text`:"names"]="A concept needs at least one name.");for(let n of[...e.names,...e.descriptions])n.uri&&!n.text.trim()&&(o[`${n.key}.text`]??="Fill this in, or remove the row."),n.text.trim()&&!n.locale.trim()&&(o[`${n.key}.locale`]="Give a language, such as en.");for(let n of e.mappings)n.uri&&!n.code.trim()&&(o[`${n.key}.code`]="Fill this in, or remove the row."),!n.uri&&n.code.trim()&&!n.source.trim()&&(o[`${n.key}.source`]="Say where the code is from.");return o}function Is(e,t){return Object.fromEntries(Object.entries(t).filter(([o,n])=>!Xt(e[o],n)))}function Os(e,t,{prefix:o,list:n,body:r}){let i=e.filter(c=>c.uri&&!t.some(l=>l.key===c.key)),a=t.flatMap(c=>{let l=e.find(({key:m})=>m===c.key);if(!l?.uri)return[{method:"POST",uri:n,body:r(c),row:c.key}];let p=Is(r(l),r(c));return Xt(p,{})?[]:[{method:"PATCH",uri:o+l.uri,body:p,row:c.key}]});return[...i.map(c=>({method:"DELETE",uri:o+c.uri})),...a]}function Cc(e,t,o){let[n,r]=[so(e.attributes),so(t.attributes)],i=l=>`${o}extras/${encodeURIComponent(l)}/`,a=Object.keys(n).filter(l=>!Object.hasOwn(r,l)),c=jo(t.attributes).filter(l=>!Object.hasOwn(n,l.name)||!Xt(n[l.name],xt(l)));return[...a.map(l=>({method:"DELETE",uri:i(l)})),...c.map(l=>({method:"PUT",uri:i(l.name),body:{[l.name]:xt(l)},row:l.key}))]}function Ms(e,t,o){let n=t??{...o,names:[],descriptions:[],mappings:[],attributes:[]},r=t?ue(e,t.id):`${e}concepts/{newConceptId}/`,i=d=>({concept_class:d.concept_class.trim(),datatype:d.datatype.trim()||"None",external_id:d.external_id.trim()||null,parent_concept_urls:d.parents.filter(({code:$})=>$.trim()).map(({code:$})=>ue(e,$))}),a=d=>Os(n[`${d}s`],o[`${d}s`].filter($=>$.text.trim()),{prefix:r,list:`${r}${d}s/`,body:$=>({[d]:$.text.trim(),locale:$.locale.trim(),[`${d}_type`]:$.type.trim()||null,locale_preferred:$.preferred})}),c=Os(n.mappings,o.mappings.filter(d=>d.code.trim()),{prefix:"",list:`${r}mappings/`,body:d=>({map_type:d.type.trim(),to_source_url:d.source.trim(),to_concept_code:d.code.trim()})}),l=[...a("name"),...a("description"),...Cc(n,o,r),...c],p=o.comment.trim()?{update_comment:o.comment.trim()}:{};if(!t){let d={id:o.id.trim()||void 0,...i(o),names:[],...p};return[{method:"POST",uri:`${e}concepts/`,body:d},...l]}let m=Is(i(t),i(o));return Xt(m,{})&&!l.length?[]:[{method:"PATCH",uri:r,body:{...m,...p}},...l]}var Un,Rs,As,Es,Ps,jn=_(()=>{kt();Dt();L();Un=(e,t="")=>({key:Ze(),text:"",locale:e,type:t,preferred:!1}),Rs=e=>({key:Ze(),type:"SAME-AS",source:e,code:""}),As=(e,t)=>({id:"",concept_class:"",datatype:"N/A",external_id:"",comment:"",names:[{...Un(e.default_locale,"Fully Specified"),preferred:!0}],descriptions:[],mappings:[],parents:t?[{key:Ze(),code:t}]:[],attributes:[]}),Es=(e,t)=>e.filter(o=>!o.retired).map(o=>({key:`${t}:${o.uuid}`,uri:`${t}s/${o.uuid}/`,text:o[t]??"",locale:o.locale,type:o[`${t}_type`]??"",preferred:o.locale_preferred})),Ps=(e,t)=>({id:e.id,concept_class:e.concept_class,datatype:e.datatype,external_id:e.external_id??"",comment:"",names:Es(e.names,"name"),descriptions:Es(e.descriptions,"description"),mappings:t.map(o=>({key:`mapping:${o.id}`,uri:o.url,type:o.map_type,source:o.to_source_url??"",code:o.to_concept_code})),parents:(e.parent_concept_urls??[]).map(o=>({key:`parent:${o}`,code:bt(o)})),attributes:Uo(e.extras)})});function Oc(e,t){let o={},n=(r,i)=>{o[r]?.includes(i)||(o[r]=[o[r],i].join(" ").trim())};for(let{index:r,message:i,details:a}of e){let c=t[r]?.row,{general:l,fields:p}=wn(a);Object.keys(p).length||n(c??"form",l??i);for(let[m,d]of Object.entries(p))n(c?Ds.has(m)?`${c}.${Ds.get(m)}`:c:Ec.get(m)??"form",d)}return o}async function Ls(e,t){let o=e.map(({method:l,uri:p,body:m})=>({method:l,uri:p,body:m})),n={id:t?.versioned_object_id,expectedVersion:t?.version,input:o},r=JSON.stringify({query:Tc,variables:n});Go.body!==r&&(Go={body:r,key:Ze()});let i=await P("POST","/graphql/",{body:r,headers:{"Idempotency-Key":Go.key}}),a=i.data?.conceptBulkActions;if(!a)throw new ce(400,{detail:i.errors?.[0]?.message});let c=a.errors??[];return c.some(({statusCode:l})=>(l??0)>=500)||(Go={body:"",key:""}),a.ok?{url:a.conceptUri}:{stale:!!t&&c.some(({statusCode:l})=>l===409),problems:Oc(c,e)}}var Tc,Ds,Ec,Go,Bs=_(()=>{z();kt();Tc=`mutation Save($id: Int, $input: [ConceptBulkActionInput!]!, $expectedVersion: String) {
  conceptBulkActions(id: $id, input: $input, expectedVersion: $expectedVersion) {
    ok conceptUri errors { index statusCode message details }
  }
}`,Ds=new Map(Object.entries({name:"text",description:"text",locale:"locale",name_type:"type",description_type:"type",map_type:"type",to_source_url:"source",to_concept_code:"code",to_concept_url:"code"})),Ec=new Map(Object.entries({id:"id",concept_class:"concept_class",datatype:"datatype",data_type:"datatype",external_id:"external_id",parent_concept_urls:"parents",names:"names",descriptions:"descriptions"}));Go={body:"",key:""}});var qo,Vn=_(()=>{b();qo=({changes:e})=>s`
  <dl class="changes">
    ${e.map(({what:t,before:o,after:n})=>s`<div>
        <dt><bdi>${t}</bdi></dt>
        <dd>
          ${o!==void 0&&s`<del><span class="unseen">Was: </span>${o}</del>`}
          ${n!==void 0&&s`<ins><span class="unseen">Now: </span>${n}</ins>`}
        </dd>
      </div>`)}
  </dl>
`});function po({title:e,note:t,noun:o,rows:n,onRows:r,problems:i,blank:a,show:c}){let l=ae(null),p=ae("");ze(()=>{let u=p.current&&l.current?.querySelector(p.current);u instanceof HTMLElement&&u.focus(),p.current=""},[n]);let m=()=>{p.current=".row:last-of-type :is(input, textarea)",r([...n,a()])},d=u=>{p.current=".add",r(n.filter(h=>h!==u))},$=u=>h=>({value:u[h],onValue:k=>r(n.map(w=>w===u?{...u,[h]:k}:w)),problem:i[`${u.key}.${h}`]});return s`
    <${v} title=${e} note=${t}>
      <div class="rows" ref=${l}>
        ${n.map((u,h)=>s`
            <div key=${u.key} class="row ${o}-row ${i[u.key]?"wrong":""}" role="group" aria-label="${o} ${h+1}">
              ${c($(u),u)}
              <button type="button" class="icon-button" aria-label="Remove ${o} ${h+1}" onClick=${()=>d(u)}>
                <${I} name="close" />
              </button>
              <${Fs} problem=${i[u.key]} />
            </div>
          `)}
        <${Fs} problem=${i[`${o}s`]} />
        <${C} kind="small add" icon="plus" onClick=${m}>Add ${o}<//>
      </div>
    <//>
  `}var Fs,Rc,Ko,Jo=_(()=>{j();kt();b();J();ke();Q();te();Fs=({problem:e})=>e&&s`<p class="problem" tabindex="-1">${e}</p>`;Rc=(e,t)=>s`
  <${f} label="Attribute" ...${e("name")} />
  <${f} label="Value" rows=${1} ...${e("text")} hint=${ds(t.text)&&"This is not valid JSON, so it is saved as text."} />
  <div class="beside">
    <output aria-label="Saved as"><${x} tone=${typeof xt(t)=="string"?"plain":"info"}>${Fo(xt(t))}<//></output>
    ${(t.asText||ro(t.text)!==t.text)&&s`<${Me} label="Keep as text" checked=${t.asText} onValue=${e("asText").onValue} />`}
  </div>
`,Ko=e=>s`
  <${po} title="Custom attributes" noun="attribute" blank=${$s} show=${Rc} ...${e}
    note="The type follows what you enter: a number, true or false, a [list], a {JSON object}, or text." />
`});function Hn({kind:e,repo:t,...o}){let n=e==="name"?"Name":"Description";return s`
    <${po} title="${n}s" noun=${e} blank=${()=>Un(t.default_locale)} show=${(i,a)=>s`
    <${f} label=${n} rows=${e==="description"?2:void 0} ...${i("text")} />
    <${f} label="Language" list="${e}-locales" ...${i("locale")} />
    <${f} label="Type" list="${e}-types" ...${i("type")} />
    <div class="beside"><${Me} label="Preferred" checked=${a.preferred} onValue=${i("preferred").onValue} /></div>
  `} ...${o} />
    <${ge} id="${e}-locales" values=${[t.default_locale,...t.supported_locales]} title=${Re} />
    <${ge} id="${e}-types" values=${Ac[e]} />
  `}function Us({source:e,...t}){let o=gt(),[n,r]=g(!1),i=to(t.value.trim()),a=Z(n&&e&&i?y(`${e}concepts/`,{q:i,limit:8}):null).data??[],c=l=>a.find(({id:p})=>p===l)?.display_name??"";return s`
    <${f} list=${o} placeholder=${e?"Type a code or a name":""} hint=${c(t.value)}
      onFocus=${()=>r(!0)} ...${t} />
    <${ge} id=${o} values=${a.map(({id:l})=>l)} title=${c} />
  `}function js({repo:e,...t}){return s`<${po} title="Parents" noun="parent" blank=${()=>({key:Ze(),code:""})} show=${n=>s`<${Us} label="Parent's code" source=${e.url} ...${n("code")} />`} ...${t} />`}function Vs({repo:e,used:t,...o}){let{data:n}=Ue("/sources/?sort=name"),r=Mt(()=>new Map([e,...n??[]].map(({url:a,name:c})=>[a,c])),[e,n]);return s`
    <${po} title="Mappings" noun="mapping" blank=${()=>Rs("")} show=${(a,c)=>s`
    <${f} label="Relationship" list="map-types" ...${a("type")} />
    <${f} label="Target source" list="map-sources" placeholder="Choose one, or give a canonical URL" ...${a("source")} />
    <${Us} label="Target code" source=${r.has(c.source)?c.source:null} ...${a("code")} />
  `} ...${o}
      note="Links from this concept to others, in this source or any other code system." />
    <${ge} id="map-types" values=${[...t,...Pc]} />
    <${ge} id="map-sources" values=${[...r.keys()]} title=${a=>r.get(a)} />
  `}var Ac,Pc,Hs=_(()=>{j();kt();jn();X();b();R();L();J();Jo();Ac={name:["Fully Specified","Short","Index Term"],description:["Definition"]},Pc=["SAME-AS","NARROWER-THAN","BROADER-THAN","Q-AND-A","CONCEPT-SET"]});var Gs={};oe(Gs,{default:()=>zs});function Mc(e){let[t]=g(()=>`termvault.draft ${V.value.user?.username} ${we({})}`),[o]=g(()=>Qe(sessionStorage.getItem(t)??"null")),[{work:n,restored:r},i]=g({work:o??e,restored:!!o}),a=()=>sessionStorage.removeItem(t);return{...n,restored:r,forget:a,discard(){a(),i({work:e,restored:!1})},edit(c){let l={...n,draft:{...n.draft,...c}};i({work:l,restored:r});try{sessionStorage.setItem(t,JSON.stringify(l))}catch{a()}}}}function Dc({place:e,fresh:t}){let{repo:o}=e,{concept:n,stored:r,draft:i,restored:a,edit:c,forget:l,discard:p}=Mc(t),[m,d]=g(null),$=Z(`${o.url}summary/?verbose=true`).data,u=n?.url??`${o.url}concepts/`,h=N(async q=>{let Te=Ns(i,!n&&!o.autoid_concept_mnemonic);if(Object.keys(Te).length)return d({problems:Te});let ve=Ms(o.url,r,i),ie=ve.length?await Ls(ve,q):{url:u};if(ie.url)return l(),pe(ve.length?"Saved the concept":"There was nothing to change"),Ie(ie.url);let Ee=ie.stale?await Ws(u):void 0;d(Ee&&Ee.version!==q?.version?{problems:{},theirs:Ee}:{problems:ie.problems??{}})}),k=m?.problems??{},w=q=>({value:i[q],onValue:Te=>c({[q]:Te}),problem:k[q]}),O=q=>({rows:i[q],onRows:Te=>c({[q]:Te}),problems:k}),T=q=>q?.map(([Te])=>Te)??[],W=()=>{p(),d(null)},F=()=>{l(),Ie(u)},Fe=m?.theirs,D=Fe?s`<${K} tone="warn" title="${Fe.updated_by} saved this concept while you were editing">
        <p>Your changes are still here, and not saved. This is what changed meanwhile:</p>
        <${qo} changes=${zo(n??void 0,Fe)} />
        <div class="actions">
          <${C} kind="primary" busy=${h.busy} onClick=${()=>h.run(Fe)}>Save my changes on top<//>
          <${C} onClick=${F}>Discard my changes<//>
        </div>
      <//>`:m&&!h.error?s`<${K} tone="bad" title="Nothing was saved">${k.form??"Correct the marked fields and save again."}<//>`:a&&s`<${K} actions=${s`<${C} kind="small" onClick=${W}>Discard them<//>`}>Your unsaved changes from earlier are back.<//>`,me=[...at(e),{title:n?n.display_name??n.id:"Concepts",href:u}];return s`
    <${H} title=${n?"Edit concept":"New concept"} trail=${me}>
      <${Se} onSubmit=${()=>h.run(n)} failure=${h.error??m}>
        ${h.error&&s`<${K} tone="bad" title="The save did not go through">${h.error.message} What you typed is still here.<//>`}
        ${D}
        <${v} title="Basics">
          <div class="field-grid four">
            <${f} label="Code" readOnly=${!!n} ...${w("id")}
              hint=${!n&&(o.autoid_concept_mnemonic?"Leave it empty to be given one.":"It cannot change later.")} />
            <${f} label="Class" list="classes" ...${w("concept_class")} />
            <${f} label="Datatype" list="datatypes" ...${w("datatype")} />
            <${f} label="External ID" optional ...${w("external_id")} />
          </div>
          <${ge} id="classes" values=${[...T($?.concepts.concept_class),...Nc]} />
          <${ge} id="datatypes" values=${[...T($?.concepts.datatype),...Ic]} />
        <//>
        <${Hn} kind="name" repo=${o} ...${O("names")} />
        <${Hn} kind="description" repo=${o} ...${O("descriptions")} />
        <${Vs} repo=${o} used=${T($?.mappings.map_type)} ...${O("mappings")} />
        <${Ko} ...${O("attributes")} />
        <${js} repo=${o} ...${O("parents")} />
        <div class="save-bar">
          <${f} label="Comment for the history" placeholder="Comment" ...${w("comment")} />
          <${C} onClick=${F}>Cancel<//>
          <${C} type="submit" kind="primary" busy=${h.busy}>Save<//>
        </div>
      <//>
    <//>
  `}function zs({place:e,params:{code:t},query:o}){let{repo:n}=e,r=o.get("parent"),i=Oe(he(async a=>{if(!t)return{concept:null,stored:null,draft:As(n,r)};let c=`${n.url}concepts/${t}/`,[l,p]=await Promise.all([Ws(c,a),ot(`${c}mappings/`,a)]),m=Ps(l,p);return{concept:l,stored:m,draft:m}},[n,t,r]));return E(i,a=>s`<${Dc} place=${e} fresh=${a} />`,{page:!0})}var Nc,Ic,Ws,qs=_(()=>{j();z();Fn();jn();Bs();b();Dt();R();ee();ne();Vn();Hs();J();Q();Le();Jo();Ve();A();Nc=["Diagnosis","Symptom","Finding","Test","Procedure","Drug","Question","Indicator","Misc"],Ic=["N/A","Numeric","Coded","Text","Boolean","Date","Datetime"],Ws=(e,t)=>Bt(`${e}?includeParentConceptURLs=true`,t)});function ut({title:e,confirm:t,danger:o,action:n,onClose:r,children:i}){let a=gt(),c=ae(null);return ze(()=>{let l=c.current;return l?.showModal(),()=>l?.close()},[]),s`
    <dialog ref=${c} aria-labelledby=${a} onClose=${r}>
      <${Se} onSubmit=${n.run} failure=${n.error}>
        <h2 id=${a}>${e}</h2>
        ${i}
        <div class="actions">
          <${C} onClick=${r}>Close<//>
          ${t&&s`<${C} type="submit" kind=${o?"danger":"primary"} busy=${n.busy}>${t}<//>`}
        </div>
      <//>
    </dialog>
  `}function Ct({dialog:e,children:t,...o}){let[n,r]=g(!1);return s`<${C} ...${o} onClick=${()=>r(!0)}>${t}<//>${n&&e(()=>r(!1))}`}var Tt=_(()=>{j();b();J()});function Js({concept:e,place:t,onClose:o}){let n=Ue("/collections/?verbose=true&sort=name"),r=n.data?.filter(_e)??[],[i,a]=g(""),[c,l]=g(Ks[0][0]),p=r.find(({url:$})=>$===i)??r[0],m=N(async()=>{let $=t.kind==="source"?ue(t.base,e.id):e.url,u=await P("PUT",y(`${p.url}references/`,{cascade:c}),{body:{data:{expressions:[$]}}});if(!u.some(({added:h})=>h))throw new Error(u.flatMap(({message:h})=>h).join(" "));pe(`Added to ${p.name}`),o()}),d=s`<a class="button primary" href="#/new/collections/">New collection</a>`;return s`
    <${ut} title="Add to a collection" confirm=${p&&"Add"} action=${m} onClose=${o}>
      ${E(n,()=>p?s`
              <${f} label="Collection" value=${p.url} onValue=${a}
                options=${r.map(({url:$,name:u,owner:h})=>[$,`${u} (${h})`])} />
              <${f} label="What to add" options=${Ks} value=${c} onValue=${l} />
            `:s`<${S} icon="collection" title="You have no collection yet" action=${d} />`)}
      <${G} error=${m.error} />
    <//>
  `}var Ks,Qs=_(()=>{j();z();b();R();ne();L();Tt();J();Ve();A();Ks=[["sourcemappings","The concept and its mappings"],["sourcetoconcepts","The concept, its mappings and the concepts they lead to"],["","Only the concept"]]});function Ys({concept:{url:e,retired:t},onDone:o,onClose:n}){let[r,i]=g(""),a=t?"Reactivate":"Retire",c=N(async()=>{let l=r.trim()||void 0;t?await P("PUT",`${e}reactivate/`,{body:{update_comment:l}}):await P("DELETE",e,{body:{retire_reason:l,update_comment:l}}),pe(`${a}d the concept`),o(),n()});return s`
    <${ut} title="${a} this concept?" confirm=${a} danger=${!t} action=${c} onClose=${n}>
      <p>${t?"It will show in lists and searches again.":"It leaves lists and searches, keeps its code and history, and can be reactivated."}</p>
      <${f} label="Reason" optional value=${r} onValue=${i} />
      <${G} error=${c.error} />
    <//>
  `}var Xs=_(()=>{j();z();b();R();Tt();J();Ve();A()});function Qo({place:e,code:t,history:o,show:n}){let r=`concepts/${t}/`,i=e.base+r,a={uri:$e.value.query.get("uri")},c=Z(y(i,a));return E(c,p=>{let m=e.kind==="source"&&!e.version&&_e(e.repo),d=[{title:"Details",href:y(i,a),current:!o},{title:"History",href:y(`${i}versions/`,a),current:o}],$=s`
      <${B}>${p.id}<//>
      ${p.retired&&s`<${x} tone="warn">Retired<//>`}
      ${p.is_copy&&s`<${x} tone="info">Copy<//>`}
      ${e.version&&s`<${x} tone="info">Version ${e.version}, read-only<//>`}
    `,u=s`
      <${Dn} place=${e} below=${o?`${r}versions/`:r} />
      ${V.value.user&&!p.is_copy&&s`<${Ct} icon="collection"
        dialog=${k=>s`<${Js} concept=${p} place=${e} onClose=${k} />`}>
        Add to collection
      <//>`}
      ${m&&s`
        <${Ct} dialog=${k=>s`<${Ys} concept=${p} onDone=${c.reload} onClose=${k} />`}>
          ${p.retired?"Reactivate":"Retire"}
        <//>
        <a class="button primary" href="#/edit${i}"><${I} name="edit" />Edit</a>
      `}
    `,h=[...at(e),{title:"Concepts",href:`${e.base}concepts/`}];return s`
      <${H} title=${p.display_name??p.id} trail=${h} badges=${$} actions=${u} tabs=${d}>
        ${n(p,i)}
      <//>
    `},{page:!0})}var Wn=_(()=>{b();R();ee();ne();L();Qs();Tt();ke();Q();Le();Xs();A();te()});var ti={};oe(ti,{default:()=>ei});async function Lc(e,t,o){let n=i=>eo(y(`${e}versions/`,{uri:$e.value.query.get("uri"),verbose:!0,includeParentConceptURLs:!0,...i}),o),r=await n({limit:Zs,page:t});return{...r,older:t<r.pages?(await n({limit:1,page:t*Zs+1})).items[0]:void 0}}function Bc({version:e,before:t}){let o=zo(t,e);return s`
    <li>
      <h2>${t?"Changed":"Created"} by ${e.version_created_by}</h2>
      <p class="muted"><${ye} at=${e.version_created_on} exact /></p>
      ${e.update_comment&&s`<blockquote><bdi>${e.update_comment}</bdi></blockquote>`}
      ${o.length?s`<${qo} changes=${o} />`:s`<p class="muted">Its own fields stayed the same.</p>`}
    </li>
  `}function Fc({url:e,page:t}){let o=Oe(he(n=>Lc(e,t,n),[e,t]));return s`<div class="card">
    ${E(o,n=>s`
      <ol class="timeline">
        ${n.items.map((r,i)=>s`<${Bc} version=${r} before=${n.items[i+1]??n.older} />`)}
      </ol>
      <${St} found=${n} noun="version" />
    `)}
  </div>`}function ei({place:e,params:t,query:o}){let n=(r,i)=>s`<${Fc} key=${r.version} url=${i} page=${Number(o.get("page"))||1} />`;return s`<${Qo} place=${e} code=${t.code} history show=${n} />`}var Zs,oi=_(()=>{j();z();Fn();b();R();ee();L();Vn();Wn();A();Be();te();Zs=20});function mo({mapping:e,end:t,place:o}){let[n,r,i]=[e[`${t}_concept_code`],e[`${t}_concept_url`],e[`${t}_concept_name_resolved`]],a=r?vt(r)===o.repo.url:!1,c=i??e[`${t}_concept_name`],[l,p]=[e[`${t}_source_name`],e[`${t}_source_url`]],m=!i&&p?.includes("://"),d=!a&&(m?p?.replace(/^\w+:\/\/(www\.)?/,""):l??p),$=r&&e.is_copy?Io(o.base,n,r):r;return s`
    <span class="pair">
      ${i&&r?.startsWith("/")?s`<a href="#${a?ue(o.base,n):$}"><bdi>${c}</bdi></a>`:c&&s`<bdi>${c}</bdi>`}
      <span class="pair">${d&&s`<bdi class="muted">${d}</bdi>`}<${B}>${n}<//></span>
    </span>
  `}var zn=_(()=>{b();L();te()});var ii={};oe(ii,{default:()=>si});function ri({columns:e,rows:t}){let[o,n]=g(!1);return s`
    <${We} columns=${e} rows=${o?t:t.slice(0,Gn)} />
    ${t.length>Gn&&s`<div class="pager">
      <button class="link" onClick=${()=>n(!o)}>${o?"Show fewer":`Show all ${M(t.length)}`}</button>
    </div>`}
  `}function ni({title:e,labels:t}){let o=[{title:e,kind:"main",cell:r=>s`
        <span class="prose ${r.retired?"muted":""}"><${io} locale=${r.locale}>${r.name??r.description}<//></span>
        ${r.retired?s` <${x} tone="warn">Retired<//>`:r.locale_preferred&&s` <${x} tone="good">Preferred<//>`}
      `},{title:"Language",kind:"tight",cell:r=>Re(r.locale)},{title:"Type",kind:"tight",cell:r=>s`<span class="muted">${r.name_type??r.description_type}</span>`}],n=t.toSorted((r,i)=>Number(r.retired)-Number(i.retired));return t.length>0&&s`<${v} title="${e}s" flush><${ri} columns=${o} rows=${n} /><//>`}function Uc({place:e,concept:t,url:o}){let n=Ue(y(`${o}mappings/`,{includeInverseMappings:!0,uri:vt(t.url)})),r=a=>a.from_concept_code===t.id&&vt(a.from_concept_url??t.url)===vt(t.url),i=(a,c,l)=>{let p=[{title:"Relationship",kind:"tight",cell:m=>s`<${x}>${m.map_type}<//>`},{title:c==="to"?"To":"From",cell:m=>s`<${mo} mapping=${m} end=${c} place=${e} />`}];return s`<${v} title=${a} flush=${l.length>0}>
      ${l.length?s`<${ri} columns=${p} rows=${l} />`:s`<p class="muted">None.</p>`}
    <//>`};return E(n,a=>[i("Mappings from this concept","to",a.filter(r)),i("Mappings to this concept","from",a.filter(c=>!r(c)))])}function jc({place:e,concept:t,url:o}){let n=se(`${o}parents/`).data,r=se(`${o}children/?limit=${Gn}`).data;if(!n?.total&&!r?.total)return null;let i=c=>c?.total&&s`<ul class="links">
      ${c.items.toSorted((l,p)=>jt(l.id,p.id)).map(({id:l,name:p,display_name:m})=>s`<li class="pair">
          <a href="#${ue(e.base,l)}"><bdi>${m??p??l}</bdi></a><${B}>${l}<//>
        </li>`)}
      ${c.total>c.items.length&&s`<li class="muted">and ${M(c.total-c.items.length)} more</li>`}
    </ul>`,a=s`<a href="#${y(`${e.base}hierarchy/`,{concept:t.id})}">Show in tree</a>`;return s`<${v} title="Hierarchy" actions=${a}><div class="wide"><${He} items=${{Parents:i(n),Children:i(r)}} /></div><//>`}function si({place:e,params:t}){let o=(n,r)=>{let i={Class:n.concept_class,Datatype:n.datatype,"External ID":n.external_id&&s`<${B}>${n.external_id}<//>`,Changed:s`<${ye} at=${n.updated_on} /> by ${n.updated_by}`};return s`
      ${n.retired&&s`<${K} tone="warn" title="This concept is retired">${n.retire_reason&&s`<bdi>${n.retire_reason}</bdi>`}<//>`}
      ${n.is_copy&&s`<${K} title="This is the collection's own copy">It came with an export, and shows the concept as ${n.owner} / ${n.source} had it then.<//>`}
      <div class="with-side">
        <div class="stack">
          <${ni} title="Name" labels=${n.names} />
          <${ni} title="Description" labels=${n.descriptions} />
          <${Uc} place=${e} concept=${n} url=${r} />
        </div>
        <div class="stack">
          <${v} title="About"><${He} items=${i} /><${et} text=${Ne+r} what="API address" /><//>
          ${Object.keys(n.extras).length>0&&s`<${v} title="Attributes"><${it} extras=${n.extras} /><//>`}
          ${e.kind==="source"&&s`<${jc} place=${e} concept=${n} url=${r} />`}
        </div>
      </div>
    `};return s`<${Qo} place=${e} code=${t.code} show=${o} />`}var Gn,ai=_(()=>{j();z();X();b();R();L();Wn();zn();Q();A();Be();te();Gn=12});function Et({label:e,query:t,focus:o}){let n=t.get("q")??"",r=ae(null),i=ae(0);return fe(()=>{r.current&&!i.current&&(r.current.value=n)},[n]),fe(()=>(o&&r.current?.focus(),()=>clearTimeout(i.current)),[o]),s`
    <div class="search" role="search">
      <${I} name="search" />
      <input ref=${r} type="search" dir="auto" aria-label=${e} placeholder=${e} onInput=${()=>{clearTimeout(i.current),i.current=window.setTimeout(()=>{i.current=0,xe({q:r.current?.value})},120)}} />
    </div>
  `}function Kn(e,t,o){let n=qn(e).filter(r=>r!==t);xe({[e]:(o?[...n,t]:n).join(",")})}function Vc({facet:{key:e,title:t,name:o=String},counts:n}){let[r,i]=g(!1),a=qn(e),c=a.filter(p=>!n.some(([m])=>m===p)),l=[...n,...c.map(p=>[p,0])];return l.length?s`
    <fieldset class="facet">
      <legend>${t}</legend>
      ${l.filter(([p],m)=>r||m<ci||a.includes(p)).map(([p,m])=>s`<${Me} key=${p} checked=${a.includes(p)}
            label=${s`<bdi>${o(p)}</bdi><span class="muted">${M(m)}</span>`}
            onValue=${d=>Kn(e,p,d)} />`)}
      ${l.length>ci&&s`<button class="link" onClick=${()=>i(!r)}>${r?"Show fewer":`Show all ${l.length}`}</button>`}
    </fieldset>
  `:null}function Hc(){let[e,t]=g(""),[o,n]=g("");return s`
    <${Se} onSubmit=${()=>{e.trim()&&(o.trim()?xe({[`extras.${e.trim()}`]:o.trim()}):Kn(li,e.trim(),!0),t(""),n(""))}}>
      <fieldset class="facet stack">
        <legend>Attribute</legend>
        <${f} label="Attribute name" value=${e} onValue=${t} />
        <${f} label="Attribute value" value=${o} onValue=${n}
          hint="* stands for any text, and ! in front excludes. Leave it empty for any value." />
        <${C} type="submit" kind="small" icon="plus">Add filter<//>
      </fieldset>
    <//>
  `}function Wc(e,t){return[...e].flatMap(([o,n])=>{let r=o===li?{title:"Has attribute",name:String}:t.find(a=>a.key===o);if(r){let{title:a,name:c=String}=r;return qn(o).map(l=>({title:`${a}: ${c(l)}`,remove:()=>Kn(o,l,!1)}))}let i=`${o.slice(7)}: ${n}`;return o.startsWith("extras.")?[{title:i,remove:()=>xe({[o]:null})}]:[]})}function Wt({path:e,query:t,label:o,facets:n,retirable:r,focus:i,tools:a,children:c}){let[l,p]=g(!1),m=r&&!t.has("includeRetired")&&"false",d=Z(y(e,{facetsOnly:!0,retired:m,page:null,sort:null},t)).data?.facets?.fields??{},$=Wc(t,n);return s`
    <div class="faceted">
      <div class="toolbar">
        <${Et} label=${o} query=${t} focus=${i} />
        <${C} kind="filter-toggle" icon="filter" aria-expanded=${l} onClick=${()=>p(!l)}>Filters<//>
        ${a}
      </div>
      <aside class="filters ${l?"open":""}" aria-label="Filters">
        ${n.map(u=>s`<${Vc} key=${u.key} facet=${u} counts=${d[u.key]??[]} />`)}
        ${r&&s`<fieldset class="facet">
          <legend>Status</legend>
          <${Me} label="Include retired" checked=${t.has("includeRetired")}
            onValue=${u=>xe({includeRetired:u})} />
        </fieldset>`}
        <${Hc} />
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
  `}var li,ci,qn,pt,Ot=_(()=>{j();X();b();R();ee();L();J();ke();li="extras.exists",ci=7;qn=e=>$e.value.query.get(e)?.split(",")??[];pt=e=>[...e.keys()].some(t=>!["page","sort","includeRetired"].includes(t))});function zc(e,t){return t&&e.is_copy?`#${Io(t.base,e.id,e.url)}`:`#${t?.kind==="source"?ue(t.base,e.id):e.url}`}function Yo({place:e,query:t,empty:o,tools:n}){let r=`${e?.base??"/"}concepts/`,i=!!t.get("q")?.trim(),a=se(y(r,{sort:t.get("sort")??(!i&&"id")},t)),c=[["",i?"Best match":"Code"],["name","Name"],["-last_update","Last changed"]],l=e?.kind==="source"?ui:[{key:"source",title:"Source"},...ui],p=s`<div class="inline">
    <${f} label="Sort by" options=${c} value=${t.get("sort")??""} onValue=${d=>xe({sort:d})} />
  </div>`,m=s`<${S} title="No concept matches">Try fewer words, another spelling, or remove a filter.<//>`;return s`
    <${Wt} path=${r} query=${t} label="Search by name or code" facets=${l} retirable focus=${!e} tools=${[p,n]}>
      <${lt} load=${a} columns=${Jn(e)} noun="concept" empty=${pt(t)?m:o} />
    <//>
  `}var ui,Jn,Xo=_(()=>{X();b();R();ee();L();J();Ot();A();Be();te();ui=[{key:"conceptClass",title:"Class"},{key:"datatype",title:"Datatype"},{key:"locale",title:"Language",name:Re}];Jn=e=>[{title:"Code",kind:"tight",cell:t=>s`<${B}>${t.id}<//>`},{title:"Name",kind:"main",cell:t=>s`
      <a href=${zc(t,e)}><${ao} concept=${t} /></a>
      ${t.retired&&s` <${x} tone="warn">Retired<//>`}
    `},{title:"Class",cell:t=>t.concept_class},{title:"Datatype",kind:"minor",cell:t=>s`<span class="muted">${t.datatype}</span>`},e?.kind!=="source"&&{title:"Source",cell:t=>s`${t.owner} / ${t.source}${t.is_copy&&s` <${x} tone="info">Copy<//>`}`}]});function mt({place:{repo:e,kind:t,version:o}}){let n=y("/imports/",{into:e.url}),[r,i]=t==="source"?["Write the first one, or import a spreadsheet.",s`<a class="button" href="#${n}">Import a file</a><a class="button" href="#/new${e.url}concepts/">Write a concept</a>`]:["Open a concept in any source and choose Add to collection, or import a list of codes.",s`<a class="button" href="#${n}">Import a file</a><a class="button" href="#/concepts/">Find concepts</a>`],a=!o&&_e(e);return s`<${S} icon=${t} title="No concepts yet" action=${a&&i}>${a&&r}<//>`}var $o=_(()=>{b();ne();L();A()});var mi={};oe(mi,{default:()=>pi});function pi({place:e,query:t}){let o=e.kind==="source"&&!e.version&&_e(e.repo),n=s`<a class="button primary" href="#/new${e.base}concepts/"><${I} name="plus" />New concept</a>`;return s`
    <${De} place=${e} tab="concepts">
      <${Yo} place=${e} query=${t} tools=${o&&n} empty=${s`<${mt} place=${e} />`} />
    <//>
  `}var di=_(()=>{b();ne();Xo();ke();$o();Le()});var hi={};oe(hi,{default:()=>fi});function fi({params:{kind:e},query:t}){let{noun:o,icon:n,lead:r,facets:i}=Gc[e],a=se(y(`/${e}/`,{verbose:!0,sort:!t.get("q")&&"name"},t)),c=s`<a class="button primary" href="#/new/${e}/"><${I} name="plus" />New ${o}</a>`,l=pt(t)?s`<${S} title="No ${o} matches">Try fewer words, or remove a filter.<//>`:s`<${S} icon=${n} title="No ${o}s yet">Create the first, or sign in to see private ones.<//>`;return s`
    <${H} title="${qe(o)}s" lead=${r} actions=${c}>
      <${Wt} path="/${e}/" query=${t} label="Search ${o}s" facets=${i}>
        ${E(a,p=>p.total?s`
                ${e==="orgs"?s`<${Wo} orgs=${p.items} />`:s`<${Ht} repos=${p.items} />`}
                <${St} found=${p} noun=${o} />
              `:l)}
      <//>
    <//>
  `}var $i,Gc,_i=_(()=>{X();b();R();L();ke();Q();lo();Ot();A();Be();$i=e=>[{key:`${e}Type`,title:"Type"},{key:"owner",title:"Owner"},{key:"locale",title:"Language",name:Re}],Gc={sources:{noun:"source",icon:"source",lead:"Dictionaries and code systems, where concepts are written and kept.",facets:$i("source")},collections:{noun:"collection",icon:"collection",lead:"Sets of concepts picked from sources, for one clinic, form or report.",facets:$i("collection")},orgs:{noun:"organization",icon:"org",lead:"The teams that own sources and collections.",facets:[]}}});var bi={};oe(bi,{default:()=>yi});function Qn({tree:e,parent:t,page:o=1}){let{base:n}=e.place,r=t===void 0?`${n}concepts/`:`${ue(n,t)}children/`,i=se(y(r,{onlyParentLess:t===void 0,sort:"id",limit:gi,page:o})),[a,c]=g(!1);if(!i.data||i.error)return s`<li>${E(i,()=>null)}</li>`;let{items:l,total:p,pages:m}=i.data;return!p&&t===void 0?s`<li><${mt} place=${e.place} /></li>`:s`
    ${l.toSorted((d,$)=>jt(d.id,$.id)).map(d=>s`<${qc} key=${d.id} tree=${e} concept=${d} alone=${p===1&&t===void 0} />`)}
    ${o<m&&(a?s`<${Qn} tree=${e} parent=${t} page=${o+1} />`:s`<li><button class="link" onClick=${()=>c(!0)}>Show more (${M(p-o*gi)} left)</button></li>`)}
  `}function qc({tree:e,concept:t,alone:o}){let[n,r]=[t.id===e.chosen,e.ancestors.includes(t.id)],[i,a]=g(o),c=ae(null);fe(()=>{(r||n)&&a(!0),n&&c.current?.scrollIntoView({block:"nearest"})},[r,n]);let l=m=>{m.ctrlKey||m.metaKey||m.shiftKey||(m.preventDefault(),xe({concept:t.id}))};return s`
    <li>
      <div class="node" onKeyDown=${m=>{let d=[...document.querySelectorAll(".node a")],$={ArrowDown:1,ArrowUp:-1}[m.key];if($)d[d.indexOf(c.current)+$]?.focus();else if(!m.altKey&&["ArrowRight","ArrowLeft"].includes(m.key))a(m.key==="ArrowRight");else return;m.preventDefault()}}>
        ${t.has_children&&s`<button class="icon-button" aria-expanded=${i} aria-label="Children of ${t.id}" onClick=${()=>a(!i)}>
          <${I} name="next" />
        </button>`}
        <a ref=${c} href="#${we({concept:t.id})}" aria-current=${n} onClick=${l}>
          <${B}>${t.id}<//><${ao} concept=${t} />
        </a>
      </div>
      ${i&&t.has_children&&s`<ul><${Qn} tree=${e} parent=${t.id} /></ul>`}
    </li>
  `}function Kc({place:e,concept:t}){let o=t.descriptions.find(({retired:r})=>!r),n=y(`/new${e.base}concepts/`,{parent:t.id});return s`
    <${v} title=${s`<${ao} concept=${t} />`}>
      <div class="stack detail">
        ${o&&s`<p class="prose"><${io} locale=${o.locale}>${o.description}<//></p>`}
        <${He} items=${{Code:s`<${B}>${t.id}<//>`,Class:t.concept_class,Datatype:t.datatype}} />
        ${Object.keys(t.extras).length>0&&s`<${it} extras=${t.extras} />`}
      </div>
      <div class="actions">
        <a class="button primary" href="#${ue(e.base,t.id)}">Open concept</a>
        ${!e.version&&_e(e.repo)&&s`<a class="button" href="#${n}">Add a child</a>`}
      </div>
    <//>
  `}function yi({place:e,query:t}){let o=t.get("concept"),n=Z(o&&`${ue(e.base,o)}?includeHierarchyPath=true`),r={place:e,chosen:o,ancestors:n.data?.hierarchy_path?.map(bt)??[]};return s`
    <${De} place=${e} tab="hierarchy">
      <div class="with-side">
        <div class="card"><ul class="tree" aria-label="Concept hierarchy"><${Qn} tree=${r} /></ul></div>
        <div class="preview ${o?"chosen":""}">
          ${o?E(n,i=>s`<${Kc} place=${e} concept=${i} />`):s`<div class="card"><${S} icon="tree" title="Choose a concept">The arrow keys move through the tree, and open and close its branches.<//></div>`}
        </div>
      </div>
    <//>
  `}var gi,vi=_(()=>{j();X();b();R();ee();ne();L();ke();$o();Q();Le();A();te();gi=200});var ki={};oe(ki,{default:()=>xi});function wi({kind:e,title:t}){let o=se(`/${e}s/?verbose=true&limit=5`),n=s`
    <a class="button" href="#/new/${e}s/">New ${e}</a>
    ${e==="source"&&s`<a class="button primary" href="#/imports/">Import a file</a>`}
  `;return s`
    <${v} title=${t} actions=${!!o.data?.total&&s`<a href="#/${e}s/">All ${e}s</a>`} flush>
      ${E(o,({items:r})=>r.length?s`<${Ht} repos=${r} />`:s`<${S} icon=${e} title="No ${e}s yet" action=${n}>${Jc[e]}<//>`)}
    <//>
  `}function Qc({q:e}){let t=se(y("/concepts/",{q:e,limit:10})),o=t.data?.total?s`<a href="#${y("/concepts/",{q:e})}">See and filter ${Y(t.data.total,"result")}</a>`:null;return s`
    <${v} title="Best matches" actions=${o} flush>
      ${E(t,({items:n})=>n.length?s`<${We} columns=${Jn()} rows=${n} busy=${t.busy} />`:s`<${S} title="No concept matches">Try fewer words, or another spelling.<//>`)}
    <//>
  `}function xi({query:e}){wt("");let t=e.get("q")?.trim();return s`
    <div class="hero">
      <div class="wrap">
        <h1>Find a health concept</h1>
        <p class="lead">Search every dictionary on this server by name, synonym or code, in any language.</p>
        <${Et} label="Search all concepts" query=${e} />
      </div>
    </div>
    <div class="wrap page-body">
      ${t?s`<${Qc} q=${t} />`:s`<div class="halves"><${wi} kind="source" title="Sources" /><${wi} kind="collection" title="Collections" /></div>`}
    </div>
  `}var Jc,Si=_(()=>{X();b();R();L();Xo();Q();lo();Ot();A();Be();Jc={source:"A source is a dictionary or code system. Create one, or import a spreadsheet.",collection:"A collection picks concepts from sources, for one clinic, form or report."}});async function Ci(e,t){let o=document.createElement("a");o.href=URL.createObjectURL(await e.blob()),o.download=/filename="?([^";]+)/.exec(e.headers.get("Content-Disposition")??"")?.[1]??t,o.click(),setTimeout(()=>URL.revokeObjectURL(o.href),6e4)}async function Ei(e,t,o){let n=`${je(e.url,t)}export/`,r=Date.now()+Xc;for(let i=0;Date.now()<r;i++){let a=await Lt("GET",`${n}?format=${o}`);if(a.status===200)return Ci(a,`${e.owner}_${e.short_code}_${t}.${o}`);if(a.status===Yc){if(i>0)throw new ce(500,{detail:"The export could not be built. Try again."});await Lt("POST",`${n}?noRedirect=true`)}await new Promise(c=>setTimeout(c,1e3))}throw new ce(503,{detail:"The export is still being built. Try again in a few minutes."})}var Ti,Yc,Xc,Yn=_(()=>{z();L();Ti=async(e,t)=>Ci(await Lt("GET",e),t),Yc=204,Xc=3e5});function Ai(e){Ce(e.name===Ae.value.file?.name?{file:e}:{...fo,file:e})}function tn(e){let t=Rt(e)===Rt(Ae.value.target);Ce(t?{target:e}:{target:e,columns:{}})}function zt({target:e,newOwner:t,newOrg:o,newId:n}){if(!dt(e))return e;let r=t===en?o.trim()&&`/orgs/${Oi(o)}/`:t;return r&&n.trim()&&`${r}${e}s/${Oi(n)}/`}function Xn(e){let t=Object.entries(e).map(([o,n])=>[o,n.trim()]).filter(([,o])=>o);return t.length?JSON.stringify(Object.fromEntries(t)):""}function on(e){let t=zt(e),o=e.exportOwner.trim(),n=Rt(e.target)?Xn({source:e.codeSource}):Xn({concept_class:e.conceptClass,datatype:e.datatype,locale:e.locale});return{into:t,create:dt(e.target)?!!t:e.create,columns:Xn({...e.columns,...el(e.typedColumns)}),defaults:n,sheet:e.sheet,encoding:e.encoding,decimal:e.decimal,date_order:e.dateOrder,owner:o,owner_type:o&&e.exportOwnerType,version:e.exportVersion.trim()}}function Li(e){let{way:t,file:o,text:n,url:r,target:i}=e,a=t==="file"?o:t==="url"?r.trim():er(n);if(!a)throw new Error({file:"Choose a file first.",url:"Give the file's URL first."}[t]??"Paste some rows first.");if(dt(i)&&!zt(e))throw new Error(`Give the new ${i} an owner and an ID first.`);let c=Mi(e.typedColumns).find(l=>!Di(l));if(c)throw new Error(`Under Columns, write “${c}” as a title, an equals sign and a reading.`);return a}var Zn,Zo,en,fo,Ri,Zc,Ae,Ce,re,Pi,Ni,Ii,dt,Rt,Oi,Mi,Di,el,er,At=_(()=>{yt();Zn="source",Zo="collection",en="organization",fo={sheet:"",encoding:"",decimal:"",dateOrder:"",columns:{},typedColumns:"",conceptClass:"",datatype:"",locale:"",codeSource:"",exportOwner:"",exportOwnerType:"Organization",exportVersion:""},Ri={target:"",newOwner:"",newOrg:"",newId:"",create:!1},Zc={way:"file",file:null,text:"",url:"",queue:"",update:!0,...Ri,...fo},Ae=new Ge(Zc),Ce=e=>Ae.set({...Ae.value,...e}),re=e=>({value:Ae.value[e],onValue:t=>Ce({[e]:t})});Pi=e=>Ce({...fo,way:e});Ni=()=>Ce({...fo,file:null}),Ii=()=>Ce({...Ri,...fo,file:null}),dt=e=>e===Zn||e===Zo,Rt=e=>e===Zo||e.split("/")[3]==="collections",Oi=e=>encodeURIComponent(e.trim()).replaceAll("%40","@");Mi=e=>e.split(`
`).filter(t=>t.trim()),Di=e=>/^\s*(.*\S)\s*=\s*(\S.*)$/.exec(e)?.slice(1),el=e=>Object.fromEntries(Mi(e).map(Di).filter(t=>t!==void 0));er=e=>e.trim()?new File([e],"pasted text"):null});async function tr(e){await e.slice(0,1).arrayBuffer().catch(()=>{throw new Error(`${e.name} has changed or moved since you chose it. Choose it again.`)})}async function or(e){if(typeof e=="string")return{file_url:e};if(e.size>ol)throw new Error("This file is larger than 500 MB. Split it, or zip it.");await tr(e);let{upload:t,url:o}=e.size>tl?await P("POST","/importers/uploads/"):{upload:"",url:""};if(o){let r=await fetch(o,{method:"PUT",body:e}).catch(()=>Promise.reject(Po()));if(!r.ok)throw new ce(r.status,{detail:"The file store refused the upload. Try again."});return{upload:t}}let n=new FormData;return n.set("file",e),n}async function _o(e,t){let o=Li(e),n=e.queue.trim(),r=n?`${$t}${encodeURIComponent(n)}/`:$t,i={...on(e),file_name:o instanceof File&&o.name,update_if_exists:String(e.update),test_mode:t},a=await P("POST",y(r,i),{body:await or(o)});return ho.set(a.id,e),t||Ii(),nr(a)}function nn(e){return Gt(e)?{title:e.state==="PENDING"?"Waiting":"Running",tone:"info"}:e.state==="REVOKED"?{title:"Cancelled",tone:"plain"}:e.state==="FAILURE"?{title:"Failed",tone:"bad"}:Nt(e,"failed")?{title:"Finished with errors",tone:"warn"}:{title:"Finished",tone:"good"}}var $t,tl,ol,ho,Pt,nr,Gt,go,Nt,qt=_(()=>{z();At();L();$t="/importers/bulk-import/",tl=4*1024*1024,ol=500*1024*1024,ho=new Map;Pt=e=>e.replaceAll("with --as-version","in the field “Export's version”"),nr=e=>`/imports/${encodeURIComponent(e.id)}/`,Gt=e=>["PENDING","STARTED","RETRY"].includes(e.state),go=[{key:"created",title:"Created",would:"Would create",tone:"good",of:["created"]},{key:"updated",title:"Updated",would:"Would update",tone:"info",of:["updated"]},{key:"deleted",title:"Removed",would:"Would remove",tone:"warn",of:["deleted"]},{key:"unchanged",title:"Unchanged",would:"No change",tone:"plain",of:["unchanged","exists","skipped"]},{key:"failed",title:"Failed",would:"Would fail",tone:"bad",of:["failed","invalid","permission_denied","not_found","exception","unknown"]}],Nt=(e,t)=>(go.find(o=>o.key===t)?.of??[]).reduce((o,n)=>o+(e.report?.[n]??0),0)});function ir({kind:e,locale:t,key:o="",type:n,mapType:r="",source:i}){return e==="attr"?n?`attr:${o}:${n}`:`attr:${o}`:e==="map"?i?`map:${r}:${i}`:`map:${r}`:rr(e)&&t?`${e}[${t}]`:e}function ar(e,t){let o=({title:i})=>i.trim().toLowerCase(),n=o(e[t]),r=e.filter(i=>o(i)===n).length===1;return n&&r&&!n.startsWith("#")?e[t].title:`#${t+1}`}var Bi,Fi,Ui,rr,nl,sr,yo,cr=_(()=>{Bi=[["id","Code"],["name","Name"],["short_name","Short name"],["synonyms","Synonyms"],["description","Description"],["concept_class","Class"],["datatype","Datatype"],["parent","Parent"],["external_id","External ID"],["retired","Retired"],["attr","Attribute"],["map","Mapping"],["answers","Answers"],["members","Set members"],["ignore","Leave out"]],Fi=[["id","Code"],["source","Source"],["expression","Expression"],["ignore","Leave out"]],Ui=[["","Text"],["float","Number"],["int","Whole number"],["bool","Yes or no"],["list","List"],["json","JSON"]],rr=e=>["name","short_name","synonyms","description"].includes(e),nl=[/^(?<kind>name|short_name|synonyms|description)\[(?<locale>[^\]]*)\]$/,/^(?<kind>attr):(?<key>.*?)(?::(?<type>float|int|bool|list|json))?$/s,/^(?<kind>map):(?<mapType>[^:]*)(?::(?<source>.*))?$/],sr=e=>({kind:e,...nl.map(t=>t.exec(e)?.groups).find(Boolean)});yo=({title:e},t)=>e.trim()||`Column ${t+1}`});function sn({urls:e,actions:t,children:o}){let n=new Set(e.map(a=>a.split("/")[3]==="collections"?"collection":"source")),[r]=n,i=n.size===1?Y(e.length,r):`${e.length} sources and collections`;return s`
    <${K} tone="warn" title=${e.length===1?`The ${r} does not exist`:`${i} do not exist`} actions=${t}>
      <ul>${e.map(a=>s`<li><${B}>${a}<//></li>`)}</ul>
      ${o}
    <//>
  `}var rn,bo,lr=_(()=>{X();b();qt();A();te();rn=({warnings:e=[]})=>e.length>0&&s`<${K} title="Worth a look"><ul>${e.map(t=>s`<li><bdi>${Pt(t)}</bdi></li>`)}</ul><//>`,bo=e=>e.length===1?"Create it":"Create them"});function mr({task:{summary:e}}){let t=e?.total?{max:e.total,value:e.processed}:{};return s`<progress key=${!!e?.total} aria-label="Progress" ...${t} />`}function ji({query:e}){let t=Z(`${$t}?verbose=true`),o=t.data??[];No(t,o.some(Gt));let n=Object.entries(sl),r=n.map(([a,{label:c,of:l}])=>{let p=[...new Set([...o.map(l),e.get(a)])].filter(Boolean).sort();return s`<div class="inline">
      <${f} label=${c} options=${[["","Any"],...p.map(m=>[m,m])]} value=${e.get(a)??""}
        onValue=${m=>xe({[a]:m})} />
    </div>`}),i=()=>{if(!o.length)return s`<${S} icon="upload" title="No imports yet">Your imports and checks stay here for seven days.<//>`;let a=o.filter(m=>n.every(([d,{of:$}])=>!e.has(d)||$(m)===e.get(d)));if(!a.length)return s`<${S} title="No task matches these filters" />`;let c=Number(e.get("page"))||1,l={total:a.length,page:c,pages:Math.ceil(a.length/ur)},p=a.slice((c-1)*ur,c*ur);return s`<${We} columns=${rl} rows=${p} /><${St} found=${l} noun="task" />`};return s`<${v} title="Your tasks" actions=${o.length>0&&r} flush>${E(t,i)}<//>`}var ur,pr,dr,rl,sl,$r=_(()=>{X();b();qt();R();ee();J();Q();A();Be();te();ur=15,pr=({task:e})=>s`<${x} tone=${nn(e).tone}>${nn(e).title}<//>`;dr=e=>`${e.test_mode?"Check":"Import"}${e.file_name?` of ${e.file_name}`:""}`,rl=[{title:"Task",kind:"main",cell:e=>s`<a href="#${nr(e)}"><bdi>${dr(e)}</bdi></a>`},{title:"Status",cell:e=>s`<${pr} task=${e} />`},{title:"Rows",kind:"minor",cell:e=>Gt(e)?s`<${mr} task=${e} />`:M(e.summary?.processed??0)},{title:"Queue",kind:"minor",cell:e=>s`<bdi class="muted">${e.queue}</bdi>`},{title:"Submitted",cell:e=>s`<${ye} at=${e.created_at} exact />`}],sl={kind:{label:"Kind",of:e=>e.test_mode?"Check":"Import"},status:{label:"Status",of:e=>nn(e).title},queue:{label:"Queue",of:e=>e.queue??""}}});var Wi={};oe(Wi,{default:()=>Hi});function il({task:e,query:t}){let o=e.missing?.length?null:Nt(e,"failed")?"failed":"all",n=t.get("show")??o,r=go.find(({key:u})=>u===n),i=r?.of.filter(u=>e.report?.[u]).join(",")||r?.key,a=se(n&&y($t,{task:e.id,result:"lines",outcome:i,page:t.get("page"),limit:50})),c=N(u=>Ti(y($t,{task:e.id,result:u}),`import-report.${u}`)),l=u=>go.find(({of:h})=>h.includes(u.outcome)),p=u=>["updated","unchanged",!e.test_mode&&"created"].includes(l(u)?.key??""),m=[{title:"Row",kind:"tight",cell:({line:u})=>s`<span class="muted"><span class="phone-only">Row </span>${u}</span>`},{title:"Outcome",kind:"tight",cell:u=>{let h=l(u);return s`<${x} tone=${h?.tone}>${h?fr(e,h):u.outcome}<//>`}},{title:"Type",kind:"tight",cell:({type:u})=>u},{title:"ID",cell:u=>u.id&&(u.url&&p(u)&&Ho(u.url)?s`<a href="#${u.url}"><bdi>${u.id}</bdi></a>`:s`<${B}>${u.id}<//>`)},{title:"Details",cell:({message:u,url:h})=>u?s`<bdi>${Pt(u)}</bdi>`:s`<span class="muted">${h}</span>`}],d=(u,h,k,w)=>s`
    <a class="stat ${k?w:""}" href="#${we({show:u,page:null})}" aria-current=${u===n}>
      <span>${h}</span><strong>${M(k)}</strong>
    </a>
  `,$=s`
    ${Nt(e,"failed")>0&&s`<${C} kind="small" icon="download" onClick=${()=>c.run("csv")}>Failed rows (CSV)<//>`}
    <${C} kind="small" icon="download" onClick=${()=>c.run("json")}>Full report (JSON)<//>
  `;return s`
    <div class="stats six">
      ${d("all","All rows",e.summary?.processed??0,"")}
      ${go.map(u=>d(u.key,fr(e,u),Nt(e,u.key),u.tone))}
    </div>
    <${G} error=${c.error} />
    ${n&&s`<${v} title=${r?fr(e,r):"All rows"} actions=${$} flush>
      <${lt} load=${a} columns=${m} noun="row" empty=${s`<${S} icon="check" title="No such rows" />`} />
    <//>`}
  `}function Vi({task:e}){let t=ho.get(e.id);return t?s`<a class="button" href="#/imports/" onClick=${()=>Ae.set(t)}>Change the options</a>`:s`<a class="button" href="#/imports/">Back to Import</a>`}function al({task:e,urls:t}){let o=ho.get(e.id),n=N(async()=>o&&Xe(await _o({...o,create:!0},e.test_mode))),r=o?s`
        <${Vi} task=${e} />
        <${C} kind="primary" icon="plus" busy=${n.busy} onClick=${n.run}>
          ${bo(t)} and ${e.test_mode?"check":"import"} again
        <//>
      `:s`<a class="button primary" href="#/imports/?create=true">${bo(t)}: choose the file again</a>`,i=`${M(Nt(e,"failed"))} of ${Y(e.summary?.processed??0,"row")}`;return s`
    <${sn} urls=${t} actions=${r}>
      ${e.test_mode?`${i} would fail. A check writes nothing, and only the import itself creates what is missing.`:`${i} failed.`}
    <//>
    <${G} error=${n.error} />
  `}function ll({task:e}){let t=ho.get(e.id),o=N(async()=>t&&Xe(await _o(t,!1))),n=s`<${Vi} task=${e} />`,[r,i]=[Nt(e,"failed"),e.summary?.processed??0],a=e.test_mode||!i?"Nothing was written.":`The ${Y(i,"row")} before that point went through as shown below.`;if(e.state==="FAILURE")return s`<${K} tone="bad" title="The file could not be imported" actions=${n}><bdi>${Pt(e.error_message??"")}</bdi> ${a}<//>`;if(e.state==="REVOKED")return s`<${K} tone="warn" title="Cancelled">${a}<//>`;if(e.missing?.length)return s`<${al} task=${e} urls=${e.missing} />`;let c=r?"warn":"good";if(!e.test_mode){let p=r?`${M(r)} of ${Y(i,"row")} failed`:`Imported ${Y(i,"row")}`;return s`<${K} tone=${c} title=${p} actions=${r>0&&n}>${r>0&&"Correct them and import the file again. Rows that went through are not doubled."}<//>`}let l=s`
    ${t&&s`<a class="button" href="#/imports/" onClick=${Ni}>Choose another file</a>`}
    ${n}
    ${t&&r<i&&s`<${C} kind="primary" icon="upload" busy=${o.busy} onClick=${o.run}>
      ${r?`Import the other ${Y(i-r,"row")}`:`Import ${Y(i,"row")}`}
    <//>`}
  `;return s`
    <${K} tone=${c} actions=${l} title=${r?`${M(r)} of ${Y(i,"row")} would fail`:"Every row is ready to import"}>
      This was a check, so nothing was written.
    <//>
    <${G} error=${o.error} />
  `}function ul({task:e,onChange:t}){let o=N(()=>P("DELETE",`/tasks/${encodeURIComponent(e.id)}/`).finally(t)),{processed:n=0,total:r}=e.summary??{},i=e.state==="PENDING"?"Waiting for its turn":r?`${M(n)} of ${Y(r,"row")}`:"Reading the file";return s`
    <${v} title=${e.test_mode?"Checking":"Importing"} note=${i}
      actions=${s`<${C} busy=${o.busy} onClick=${o.run}>Cancel<//>`}>
      <${mr} task=${e} />
      <p class="muted">You can leave this page. The work goes on without it.</p>
      <${G} error=${o.error} />
    <//>
  `}function Hi({params:e,query:t}){let o=Z(y($t,{task:nt(e.task),result:"report"})),n=!!(o.data&&Gt(o.data));No(o,n);let r=!!o.data&&!n&&!o.data.test_mode;fe(()=>{r&&Ut().catch(()=>{})},[r]);let i=a=>s`
    <${H} title=${dr(a)} trail=${[{title:"Import",href:"/imports/"}]} badges=${s`<${pr} task=${a} />`}
      lead=${s`Submitted <${ye} at=${a.created_at} exact /> by ${a.username}`}>
      <${G} error=${o.error} />
      ${n?s`<${ul} task=${a} onChange=${o.reload} />`:s`<${ll} task=${a} />`}
      <${rn} warnings=${a.warnings} />
      ${!n&&!!a.summary?.processed&&s`<${il} task=${a} query=${t} />`}
      ${!!a.columns?.length&&s`<${cl} columns=${a.columns} />`}
    <//>
  `;return o.data?i(o.data):E(o,i,{page:!0})}var fr,cl,zi=_(()=>{j();z();Yn();X();b();At();qt();R();ee();cr();ne();L();Bn();J();lr();Q();A();Be();$r();te();fr=(e,t)=>e.test_mode?t.would:t.title;cl=({columns:e})=>s`
  <${v} title="How the columns were read">
    <dl class="column-readings">
      ${e.map((t,o)=>s`<div><dt><bdi>${yo(t,o)}</bdi></dt><dd><${B}>${t.reading}<//></dd></div>`)}
    </dl>
  <//>
`});function fl(e){let t=e.findLastIndex(o=>dl.includes(o))+1;return t?t%2===1&&e[t]===0?t+1:t:e.length}async function hl(e){if(e.size<=Gi)return e;let t=new Uint8Array(await e.slice(0,Gi).arrayBuffer());return $l(t)?e.size<=pl?e:null:new File([t.subarray(0,fl(t))],e.name)}async function _l(e,t,o){await tr(e);let n=await hl(e);if(!n)return null;hr.has(n)||hr.set(n,await or(n));let r=await P("POST",t,{body:hr.get(n),signal:o});return n!==e&&r.format!=="table"&&!r.needs?{...r,problem:null}:r}function qi(e){let t=to(e.text),o=Mt(()=>er(t),[t]),n={file:e.file,text:o}[e.way]??null,r=y("/importers/preview/",on(e)),i=to(r),a=i!==r,c=e.way==="file"?n:e.way,{data:l,error:p,busy:m}=Oe(he(async $=>n&&!a?{subject:c,preview:await _l(n,i,$)}:gl($),[n,c,i,a])),d=ae(null);return n?(m||(d.current=c),{preview:l?.subject===c?l.preview:void 0,error:m?void 0:p,busy:m,awaitsFirst:d.current!==c}):{busy:!1,awaitsFirst:e.way==="text"}}var Gi,pl,ml,dl,hr,$l,gl,Ki=_(()=>{j();z();At();qt();R();L();Gi=256*1024,pl=50*1024*1024,ml=[[80,75,3,4],[31,139],[208,207,17,224]],dl=[10,13],hr=new WeakMap,$l=e=>ml.some(t=>t.every((o,n)=>e[n]===o));gl=e=>new Promise((t,o)=>e.addEventListener("abort",()=>o(e.reason)))});var Ji,Qi=_(()=>{Ji=[["utf-8","Unicode"],["utf-16le","Unicode"],["utf-16be","Unicode"],["windows-1250","Central European"],["windows-1251","Cyrillic"],["windows-1252","Western"],["windows-1253","Greek"],["windows-1254","Turkish"],["windows-1255","Hebrew"],["windows-1256","Arabic"],["windows-1257","Baltic"],["windows-1258","Vietnamese"],["windows-874","Thai"],["macintosh","Mac Roman"],["x-mac-cyrillic","Mac Cyrillic"],["cp437","DOS, United States"],["cp850","DOS, Western"],["cp852","DOS, Central European"],["cp866","DOS, Cyrillic"],["koi8-r","Russian"],["koi8-u","Ukrainian"],["iso-8859-1","Western"],["iso-8859-2","Central European"],["iso-8859-3","South European"],["iso-8859-4","Baltic"],["iso-8859-5","Cyrillic"],["iso-8859-6","Arabic"],["iso-8859-7","Greek"],["iso-8859-8","Hebrew"],["iso-8859-9","Turkish"],["iso-8859-10","Nordic"],["iso-8859-13","Baltic"],["iso-8859-14","Celtic"],["iso-8859-15","Western, with €"],["iso-8859-16","Romanian"],["shift_jis","Japanese"],["euc-jp","Japanese"],["iso-2022-jp","Japanese"],["gbk","Simplified Chinese"],["gb18030","Simplified Chinese"],["big5","Traditional Chinese"],["euc-kr","Korean"]].map(([e,t])=>[e,`${e} (${t})`])});function Sl(){let{user:e,orgs:t}=V.value;return[["","Choose an owner"],...t.map(({url:o,name:n})=>[o,n]),...e?[[e.url,`${e.username} (you)`]]:[],[en,"A new organization"]]}function Cl({draft:e,preview:t,sources:o,collections:n}){let r=[["",t?.layout==="list"?"Choose a source or collection":"Where the file says"],[Zn,"A new source"],[Zo,"A new collection"],...o.filter(_e).map(a=>_r(a)),...n.filter(_e).map(a=>_r(a,", collection"))],i=[...o,...n].some(({url:a})=>a===zt(e));return s`
    <${f} label="Import into" options=${Yi(r,e.target)} value=${e.target} onValue=${tn}
      problem=${!e.target&&an(t,"into")} />
    ${dt(e.target)&&s`
        <${f} label="Owner" options=${Sl()} ...${re("newOwner")} />
        ${e.newOwner===en&&s`<${f} label="New organization's ID" ...${re("newOrg")} />`}
        <${f} label="New ${e.target}'s ID" ...${re("newId")}
          hint=${i?"This one exists already, and the rows will go into it.":"Letters, digits and - . _ @"} />
      `}
  `}function Tl({draft:e,preview:t,sources:o}){let n=[["","As the rows say"],...o.map(r=>_r(r))];return Rt(e.target)?s`<${f} label="Default source" options=${n} problem=${an(t,"source")} ...${re("codeSource")} />`:s`
    <${f} label="Default class" list="classes" placeholder=${t?.layout==="list"?"Misc":""} ...${re("conceptClass")} />
    <${f} label="Default datatype" list="datatypes" ...${re("datatype")} />
    <${f} label="Default language" hint="A code such as en, fr or ar." ...${re("locale")} />
    <${ge} id="classes" values=${wl} />
    <${ge} id="datatypes" values=${xl} />
  `}function El({draft:e,preview:t}){if(!t)return s`<${f} label="Sheet" optional ...${gr("sheet")} />`;let o=t.sheets.map(({name:r,hidden:i})=>[r,i?`${r} (hidden)`:r]),n=Yi([Xi(e.sheet,t.sheet),...o],e.sheet);return s`<${f} label="Sheet" options=${n} problem=${an(t,"sheet")} ...${gr("sheet")} />`}function Pl({draft:e,preview:t}){let o=i=>!t?.format||t.format===i,n=!!t?.sheets.length,r=e.conceptClass||e.datatype||e.locale||e.codeSource;return{target:!!(t?.format!=="export"||e.target),defaults:!!(o("table")||r),sheet:!!(!t||n||e.sheet),encoding:!!(!n||e.encoding),notation:!!(o("table")||e.decimal||e.dateOrder),export:!!(o("export")&&!n&&!t?.needs||e.exportOwner||e.exportVersion)}}function Zi(e){let t=Ue("/sources/?verbose=true&sort=name"),o=Ue("/collections/?verbose=true&sort=name"),n={sources:t.data??[],collections:o.data??[]},r=Pl(e);return s`
    <div class="import-options" aria-busy=${t.busy||o.busy}>
      ${r.target&&s`<${Cl} ...${e} ...${n} />`}
      ${r.export&&s`<${Al} />`}
    </div>
    <div class="import-options">
      ${r.sheet&&s`<${El} ...${e} />`}
      ${r.encoding&&s`<${Ol} ...${e} />`}
      ${r.notation&&s`<${Rl} />`}
    </div>
    ${r.defaults&&s`<div class="import-options"><${Tl} ...${e} sources=${n.sources} /></div>`}
    <${ge} id="sources" values=${n.sources.map(({url:i})=>i)} />
    <${G} error=${t.error??o.error} />
  `}var yl,bl,vl,wl,xl,kl,an,Yi,_r,gr,Xi,Ol,Rl,Al,ea=_(()=>{Qi();b();At();R();ne();J();A();yl=[["","Automatic"],["point","Point: 1,234.5"],["comma","Comma: 1.234,5"]],bl=[["","Automatic"],["dmy","Day first (dmy)"],["mdy","Month first (mdy)"]],vl=[["Organization","Organization"],["User","User"]],wl=["Diagnosis","Drug","Finding","Misc","Procedure","Question","Symptom","Test"],xl=["N/A","None","Boolean","Coded","Date","Numeric","Text"],kl={into:"Choose where these rows go.",sheet:"Choose a sheet.",encoding:"Choose the encoding.",source:"Choose the source of these codes."},an=(e,t)=>e?.needs===t?kl[t]:void 0,Yi=(e,t)=>e.some(([o])=>o===t)?e:[...e,[t,t]],_r=({url:e,name:t,owner:o},n="")=>[e,`${t} (${o}${n})`];gr=e=>({...re(e),onValue:t=>Ce({[e]:t,columns:{}})}),Xi=(e,t)=>["",t&&!e?`Automatic: ${t}`:"Automatic"];Ol=({draft:e,preview:t})=>s`
  <${f} label="Encoding" options=${[Xi(e.encoding,t?.encoding),...Ji]}
    problem=${an(t,"encoding")} ...${gr("encoding")} />
`,Rl=()=>s`
  <${f} label="Decimal mark" options=${yl} ...${re("decimal")} />
  <${f} label="Date order" options=${bl} ...${re("dateOrder")} />
`,Al=()=>s`
  <${f} label="Export's owner" placeholder="As in the file" hint="The ID of an organization or a user." ...${re("exportOwner")} />
  <${f} label="Export's owner type" options=${vl} ...${re("exportOwnerType")} />
  <${f} label="Export's version" placeholder="As in the file" ...${re("exportVersion")} />
`});function Nl({title:e,reading:t,onReading:o}){let n=sr(t),r=(i,a,c)=>s`
    <${f} label=${i} aria-label="${i} of ${e}" value=${n[a]??""} ...${c}
      onValue=${l=>o(ir({...n,[a]:l}))} />
  `;return rr(n.kind)?r("Language","locale",{placeholder:"Default"}):n.kind==="attr"?[r("Attribute name","key"),r("Type","type",{options:Ui})]:n.kind!=="map"?null:[r("Map type","mapType"),r("Target source","source",{list:"sources",placeholder:"The same"})]}function Il({kinds:e,...t}){let{title:o,reading:n,onReading:r}=t,[i,a]=g(!1),{kind:c,locale:l}=sr(n),p=i||!e.some(([$])=>$===c)?vo:c,m=$=>{a($===vo),$!==vo&&r(ir({kind:$,locale:l,key:o,mapType:"SAME-AS"}))},d=$=>{a(!0),r($)};return s`
    <${f} label="Read as" aria-label="Read as: ${o}" options=${[...e,[vo,"Something else"]]} value=${p} onValue=${m} />
    ${p===vo?s`<${ta} ...${t} onReading=${d} />`:s`<${Nl} ...${t} />`}
  `}function Ml({preview:{columns:e,layout:t},index:o}){let n=Ae.value,r=ar(e,o),i={title:yo(e[o],o),reading:Object.hasOwn(n.columns,r)?n.columns[r]:e[o].reading,onReading:a=>Ce({columns:{...Ae.value.columns,[r]:a}})};return t==="list"?s`<${Il} kinds=${Rt(n.target)?Fi:Bi} ...${i} />`:s`<${ta} ...${i} />`}function oa({preview:e,busy:t}){let{columns:o,rows:n}=e,r=Math.max(o.length,...n.map(({cells:a})=>a.findLastIndex(Boolean)+1)),i=r>o.length&&s`<td colspan=${r-o.length} />`;return s`
    <div class="first-rows" role="region" aria-label="First rows" tabindex="0">
      <table class="cells" aria-busy=${t}>
        <thead>
          <tr>
            <th scope="col">Row</th>
            ${o.map((a,c)=>s`<th scope="col"><bdi>${yo(a,c)}</bdi></th>`)}${i}
          </tr>
          <tr class="readings">
            <td />
            ${o.map((a,c)=>s`<td key=${ar(o,c)}><${Ml} preview=${e} index=${c} /></td>`)}${i}
          </tr>
        </thead>
        <tbody>${n.map(a=>s`<${Dl} row=${a} width=${r} />`)}</tbody>
      </table>
    </div>
  `}var vo,ta,Dl,na=_(()=>{j();b();At();cr();J();vo="typed";ta=({title:e,reading:t,onReading:o})=>s`
  <${f} label="Reading" aria-label="Reading of ${e}" class="mono" dir="ltr" spellcheck=${!1}
    value=${t} onValue=${o} />
`;Dl=({row:{number:e,cells:t,error:o},width:n})=>s`
  <tr>
    <th scope="row">${e}</th>
    ${Array.from({length:n},(r,i)=>s`<td><bdi class="clamp">${t[i]}</bdi></td>`)}
  </tr>
  ${o&&s`<tr class="fault"><td colspan=${n+1}><p class="problem">Row ${e}: <bdi>${o}</bdi></p></td></tr>`}
`});var ia={};oe(ia,{default:()=>sa});function Fl({file:e}){let[t,o]=g(!1),n=e&&(e.size<1e6?`${M(Math.ceil(e.size/1e3))} kB`:`${(e.size/1e6).toFixed(1)} MB`);return s`
    <div class="drop ${t||e?"active":""} ${e?"filled":""}">
      <input type="file" aria-label="File to import" onDragEnter=${()=>o(!0)} onDragLeave=${()=>o(!1)}
        onDrop=${()=>o(!1)} onChange=${({currentTarget:i})=>{i.files?.[0]&&Ai(i.files[0]),i.value=""}} />
      <span class="medal"><${I} name=${e?"file":"upload"} /></span>
      <strong><bdi>${e?.name??"Drop a file here, or choose one"}</bdi></strong>
      <span class="muted">${e?`${n}. Drop or choose another to replace it.`:"CSV, Excel, JSON Lines or zip, up to 500 MB"}</span>
    </div>
  `}function jl({draft:e,preview:{missing:t,problem:o,needs:n}}){if(t.length&&!e.create&&!dt(e.target)){let r=s`<${C} icon="plus" onClick=${()=>Ce({create:!0})}>${bo(t)} with this import<//>`;return s`<${sn} urls=${t} actions=${r} />`}return!o||n==="into"&&!zt(e)?null:s`<${K} tone="warn" title="The file cannot be imported like this"><bdi>${Pt(o)}</bdi><//>`}function Vl({draft:e,preview:t,error:o,busy:n,awaitsFirst:r}){if(r)return s`<${oo} />`;let i=Object.keys(e.columns).length>0,a=!!t?.columns.length;return s`
    <${Zi} draft=${e} preview=${t} />
    ${o?s`<${G} error=${o} />`:t&&s`<${jl} draft=${e} preview=${t} />`}
    ${(e.way==="url"||t===null||!!e.typedColumns)&&s`<${f} label="Columns" optional class="mono" rows=${3} dir="ltr" spellcheck=${!1} ...${re("typedColumns")}
      hint="How a column is to be read, one a line, such as Libellé=name[fr] or Notes=ignore." />`}
    ${t===null&&s`<${K}>This file is too large for a preview. Check first shows how it is read.<//>`}
    ${(a||i)&&s`<div class="columns-head">
        <div><h2>Columns</h2><p class="hint">The file's first rows, and how each column is read.</p></div>
        ${i&&s`<${C} kind="small" onClick=${()=>Ce({columns:{}})}>Reset the columns<//>`}
      </div>`}
    ${a&&s`<${oa} preview=${t} busy=${n} />`}
    <${rn} warnings=${t?.warnings} />
  `}function Hl({draft:e}){let t=qi(e),[o,n]=g(!0),r=N(async i=>{n(i),Xe(await _o(Ae.value,i))});return s`
    <${Se} onSubmit=${()=>r.run(!0)} failure=${r.error}>
      <${Ul} draft=${e} />
      ${ra(e)&&s`<${Vl} draft=${e} ...${t} />`}
      <div class="field-grid">
        <${f} label="Queue" optional hint="Files in the same queue run one after another." ...${re("queue")} />
        <div class="import-checks">
          <${Me} label="Update existing" hint="Otherwise, what exists already is left as it is."
            checked=${e.update} onValue=${re("update").onValue} />
          ${!dt(e.target)&&s`<${Me} label="Create what is missing" hint="The sources, collections and organizations that the rows go into."
            checked=${e.create} onValue=${re("create").onValue} />`}
        </div>
      </div>
      <${G} error=${r.error} />
      <div class="actions">
        <${C} type="submit" kind="primary" icon="check" busy=${r.busy&&o}>Check first<//>
        <${C} icon="upload" busy=${r.busy&&!o} onClick=${()=>r.run(!1)}>Import now<//>
      </div>
    <//>
  `}function zl(e){let t=e.get("into"),o=e.has("create");ze(()=>{t&&tn(t),o&&Ce({create:o}),(t||o)&&Ie(we({into:null,create:null}))},[t,o])}function sa({query:e}){let t=Ye(Ae);zl(e);let o=!ra(t);return s`
    <${H} title="Import" lead="Load concepts, mappings and whole dictionaries from a spreadsheet or an OCL file.">
      <div class=${o?"with-side":""}>
        <${v}><${Hl} draft=${t} /><//>
        ${o&&s`<${Wl} />`}
      </div>
      <${ji} query=${e} />
    <//>
  `}var Ll,Bl,Ul,ra,Wl,aa=_(()=>{j();X();b();At();Ki();qt();R();ee();yt();J();ke();lr();ea();na();Q();A();$r();Ll=new URL("../template.csv",import.meta.url).href,Bl=[["file","File"],["text","Paste text"],["url","URL"]];Ul=({draft:{way:e,file:t}})=>s`
  <${Lo} label="Import from" options=${Bl} value=${e} onValue=${Pi} />
  <div hidden=${e!=="file"}><${Fl} file=${t} /></div>
  ${e==="text"&&s`<${f} label="Rows" class="mono" rows=${8} dir="ltr" spellcheck=${!1} ...${re("text")}
    hint="CSV, JSON Lines, or cells copied from a spreadsheet with their header." />`}
  ${e==="url"&&s`<${f} label="The file's URL" type="url" placeholder="https://" ...${re("url")}
    hint="The server fetches it, so it must be public. It has no preview." />`}
`;ra=({way:e,file:t,text:o,url:n})=>!!{file:t,text:o.trim(),url:n.trim()}[e];Wl=()=>s`
  <${v} title="How it works">
    <ol class="steps">
      <li><strong>Choose a file.</strong> A list of codes and names will do. The template also has rows for sources and organizations.</li>
      <li><strong>Check first.</strong> You see what each row would do, and nothing is written.</li>
      <li><strong>Import.</strong> A bad row fails alone, with its number and the reason.</li>
    </ol>
    <a class="button" href=${Ll} download="termvault-template.csv"><${I} name="download" />CSV template</a>
  <//>
`});var la={};oe(la,{default:()=>ca});function ca({place:e,query:t}){let o=`${e.base}mappings/`,n=se(y(o,{},t)),r=[{title:"From",kind:"main",cell:a=>s`<${mo} mapping=${a} end="from" place=${e} />`},{title:"Relationship",kind:"tight",cell:a=>s`<${x}>${a.map_type}<//>${a.retired&&s` <${x} tone="warn">Retired<//>`}`},{title:"To",cell:a=>s`<${mo} mapping=${a} end="to" place=${e} />`}],i=pt(t)?s`<${S} title="No mapping matches">Try a code or a name at either end, or remove a filter.<//>`:s`<${S} icon="tree" title="No mappings yet">A mapping links one concept to another. It is added in the concept's editor.<//>`;return s`
    <${De} place=${e} tab="mappings">
      <${Wt} path=${o} query=${t} label="Search mappings" facets=${Gl} retirable>
        <${lt} load=${n} columns=${r} noun="mapping" empty=${i} />
      <//>
    <//>
  `}var Gl,ua=_(()=>{b();R();L();zn();Le();Ot();A();Be();te();Gl=[{key:"mapType",title:"Relationship"},{key:"toConceptSource",title:"Target source"}]});function ln({initial:e,extras:t,request:o,onSaved:n,confirm:r,back:i,show:a}){let{values:c,bind:l}=Vt(e),[p,m]=g(()=>Uo(t)),d=N(async()=>{let $=Vo(p);if(Object.keys($).length)throw new ce(400,$);let{method:u,path:h,body:k}=o(c);await n(await P(u,h,{body:{...k,extras:so(p)}}))});return s`
    <div class="narrow">
      <${Se} onSubmit=${d.run} failure=${d.error}>
        <${Bo} error=${d.error} values=${c} />
        ${a($=>l($,d.error))}
        <${Ko} rows=${p} onRows=${m} problems=${d.error instanceof ce?d.error.fields:{}} />
        <div class="actions">
          <${C} type="submit" kind="primary" busy=${d.busy}>${r}<//>
          <a class="button" href="#${i}">Cancel</a>
        </div>
      <//>
    </div>
  `}var cn,yr=_(()=>{j();z();kt();b();R();J();Jo();cn="Part of its address, so it cannot change. Letters, digits and - . _ @"});var da={};oe(da,{default:()=>ma});function pa({org:e}){let t={id:e?.id??"",name:e?.name??"",description:e?.description??"",website:e?.website??"",location:e?.location??"",public_access:e?.public_access??"View"},o=a=>({method:e?"PUT":"POST",path:e?.url??"/orgs/",body:a}),n=async a=>{await Ut(),pe(e?"Saved the settings":"Created the organization"),Ie(a.url)},r=a=>s`
    <${v} title="Basics">
      <div class="field-grid">
        <${f} label="Name" ...${a("name")} />
        <${f} label="ID" hint=${cn} readOnly=${!!e} ...${a("id")} />
      </div>
      <${f} label="Description" optional rows=${3} ...${a("description")} />
      <div class="field-grid">
        <${f} label="Website" optional type="url" ...${a("website")} />
        <${f} label="Location" optional ...${a("location")} />
        <${f} label="Access" options=${Object.entries(st)} ...${a("public_access")} />
      </div>
    <//>
  `,i=[{title:"Organizations",href:"/orgs/"},...e?[{title:e.name,href:e.url}]:[]];return s`
    <${H} title=${e?"Settings":"New organization"} trail=${i}>
      <${ln} initial=${t} extras=${e?.extras} request=${o} onSaved=${n} show=${r}
        confirm=${e?"Save":"Create organization"} back=${e?.url??"/orgs/"} />
    <//>
  `}function ma({params:e}){let t=Z(e.org??null);return e.org?E(t,o=>s`<${pa} org=${o} />`,{page:!0}):s`<${pa} />`}var $a=_(()=>{X();b();R();ee();ne();J();Q();yr();Ve();A()});var _a={};oe(_a,{default:()=>ha});function un({title:e,counts:t,list:o,filter:n,name:r=String}){if(!t.length)return null;let i=t.toSorted((c,l)=>l[1]-c[1]),a=i.length-fa;return s`
    <${v} title=${e} actions=${a>0&&s`<a href="#${o}">${M(a)} more</a>`}>
      <ul class="bars">
        ${i.slice(0,fa).map(([c,l])=>s`<li>
            <a href="#${y(o,{[n]:c})}">
              <bdi>${r(c)}</bdi>
              <span class="bar"><i style=${{width:`${100*l/i[0][1]}%`}} /></span>
              <span>${M(l)}</span>
            </a>
          </li>`)}
      </ul>
    <//>
  `}function ql({place:e,summary:{concepts:t,mappings:o}}){let[n,r]=[`${e.base}concepts/`,`${e.base}mappings/`],i=e.versions.find(({released:c,retired:l})=>c&&!l),a=c=>c?`and ${M(c)} retired`:"none retired";return s`
    <div class="stats">
      <${br} title="Concepts" value=${M(t.active)} note=${a(t.retired)} href=${n} />
      <${br} title="Mappings" value=${M(o.active)} note=${a(o.retired)} href=${r} />
      <${br} title="Latest release" value=${i?.id??"None"} href="${e.base}versions/"
        note=${i?s`<${ye} at=${i.created_on} />`:Y(e.versions.length,"version")} />
    </div>
    ${t.active+o.active===0&&s`<div class="card"><${mt} place=${e} /></div>`}
    <div class="halves even">
      <${un} title="Concepts by class" counts=${t.concept_class} list=${n} filter="conceptClass" />
      <${un} title="Concepts by datatype" counts=${t.datatype} list=${n} filter="datatype" />
      <${un} title="Languages" counts=${t.locale} list=${n} filter="locale" name=${Re} />
      <${un} title="Mappings by relationship" counts=${o.map_type} list=${r} filter="mapType" />
    </div>
  `}function ha({place:e}){let t=Z(`${e.base}summary/?verbose=true`),o=e.versions.find(({id:r})=>r===e.version)??e.repo,n={ID:s`<${B}>${o.short_code}<//>`,Access:st[o.public_access],Languages:[...new Set([o.default_locale,...o.supported_locales])].map(Re).join(", "),Validation:o.custom_validation_schema==="OpenMRS"&&"OpenMRS rules","Canonical URL":o.canonical_url&&s`<bdi>${o.canonical_url}</bdi>`,Publisher:Ke(o.publisher),Website:Ke(o.website),Copyright:Ke(o.copyright),Updated:s`<${ye} at=${o.updated_on} />`};return s`
    <${De} place=${e} tab="overview">
      <div class="with-side">
        <div class="stack">${E(t,r=>s`<${ql} place=${e} summary=${r} />`)}</div>
        <div class="stack">
          <${v} title="About">
            ${o.description&&s`<p class="prose" dir="auto">${o.description}</p>`}
            <${He} items=${n} />
            <${et} text=${Ne+e.base} what="API address" />
          <//>
          ${Object.keys(o.extras??{}).length>0&&s`<${v} title="Attributes"><${it} extras=${o.extras} /><//>`}
        </div>
      </div>
    <//>
  `}var fa,br,ga=_(()=>{z();X();b();R();L();Q();Le();$o();A();te();fa=6;br=({title:e,value:t,note:o,href:n})=>s`
  <a class="stat" href="#${n}"><span>${e}</span><strong>${t}</strong><small>${o}</small></a>
`});var va={};oe(va,{default:()=>ba});function ya({owner:e,kind:t}){let o=se(`${e.url}${t}s/?verbose=true&sort=name&limit=10`),n=s`<a class="button small" href="#${y(`/new/${t}s/`,{owner:e.url})}"><${I} name="plus" />New ${t}</a>`,r=y(`/${t}s/`,{owner:e.id??e.username});return s`
    <${v} title="${qe(t)}s" actions=${rt(e.url)&&n} flush>
      ${E(o,({items:i,total:a})=>a?s`
              <${Ht} repos=${i} />
              ${a>i.length&&s`<div class="pager"><a href="#${r}">All ${M(a)} ${t}s</a></div>`}
            `:s`<${S} icon=${t} title="No ${t}s yet" />`)}
    <//>
  `}function Kl({url:e}){let t=o=>s`<li><a href="#${o.url}"><bdi>${o.name||o.username}</bdi></a></li>`;return s`<${v} title="Members">${E(Ue(`${e}members/`),o=>s`<ul class="links">${o.map(t)}</ul>`)}<//>`}function ba({params:e}){let t=e.owner.startsWith("/orgs/"),o=n=>{let r={Company:Ke(n.company),Location:Ke(n.location),Website:Ke(n.website),Access:st[n.public_access??""],Created:n.created_on&&s`<${ye} at=${n.created_on} />`};return s`
      <${H} title=${n.name||n.username} trail=${t&&[{title:"Organizations",href:"/orgs/"}]}
        badges=${s`<${B}>${n.id??n.username}<//>`} lead=${Ke(n.description)}
        actions=${t&&rt(n.url)&&s`<a class="button" href="#/edit${n.url}">Settings</a>`}>
        <div class="with-side">
          <div class="stack"><${ya} owner=${n} kind="source" /><${ya} owner=${n} kind="collection" /></div>
          <div class="stack">
            <${v} title="About"><${He} items=${r} /><//>
            ${t&&V.value.user&&s`<${Kl} url=${n.url} />`}
            ${Object.keys(n.extras??{}).length>0&&s`<${v} title="Attributes"><${it} extras=${n.extras} /><//>`}
          </div>
        </div>
      <//>
    `};return E(Z(e.owner),o,{page:!0})}var wa=_(()=>{X();b();R();ne();L();ke();Q();lo();A();te()});function vr(e){if(e.$ref)return xa(e.$ref);if(e.items)return`list of ${vr(e.items)}`;let t=e.enum?.join(" or ")??e.type??(ka(e).map(vr).join(" or ")||"any");return e.nullable?`${t} or null`:t}function wr(e,t){return e.$ref?wr(t[xa(e.$ref)],t):e.properties?Object.entries(e.properties):(e.items?[e.items]:ka(e)).map(n=>wr(n,t)).find(n=>n.length)??[]}function Sa({name:e,schema:t,schemas:o}){let[n,r]=g(!1),i=wr(t,o),a=s`<code>${e}</code> <span class="muted">${vr(t)}</span> ${t.description}`;return i.length?s`
    <details class="schema" onToggle=${c=>r(c.currentTarget.open)}>
      <summary>${a}</summary>
      ${n&&i.map(([c,l])=>s`<${Sa} key=${c} name=${c} schema=${l} schemas=${o} />`)}
    </details>
  `:s`<div>${a}</div>`}function Ca({operation:e,schemas:t}){let o=e.requestBody?.content["application/json"].schema,n=Object.entries(e.responses).flatMap(([r,{content:i}])=>Object.entries(i??{}).map(([a,{schema:c}])=>({name:`${r} ${a}`,schema:c})));return[...o?[{name:"Request",schema:o}]:[],...n].map(({name:r,schema:i})=>s`<${Sa} key=${r} name=${r} schema=${i} schemas=${t} />`)}var xa,ka,Ta=_(()=>{j();b();xa=e=>e.split("/").at(-1)??"",ka=e=>(e.anyOf??e.oneOf??e.allOf??[]).filter(t=>t.enum?.[0]!==null)});async function Xl(e){let t=e.headers.get("Content-Type")??"text";if(!/json|text/.test(t))return`A file of the type ${t}`;let o=await e.text(),n=o&&t.includes("json")?JSON.stringify(Qe(o),null,2):o;return n.length>Ea?`${n.slice(0,Ea)}
… and more, which is not shown`:n}function Ra({operations:e,schemas:t}){let[o,n]=g("0"),[r,i]=g({}),[a,c]=g(void 0),[l,p]=g(null),{method:m,path:d,parameters:$,requestBody:u}=e[Number(o)],h=u&&(a??JSON.stringify(u.content["application/json"].example,null,2)),k=D=>r[`${D.in} ${D.name}`]??"",[w,O]=["path","query"].map(D=>$.filter(me=>me.in===D)),T=y(w.reduce((D,me)=>k(me)?D.replace(`{${me.name}}`,encodeURIComponent(k(me))):D,d),Object.fromEntries(O.map(D=>[D.name,k(D)]))),W=N(async()=>{let D=w.find(ie=>!k(ie));if(D)throw new Error(`Fill in ${D.name} first.`);let me=performance.now(),q=await kn(m,T,{body:h}),Te=Math.round(performance.now()-me),ve=Jl.filter(ie=>q.headers.get(ie)).map(ie=>`${ie}: ${q.headers.get(ie)}`);p({status:q.status,milliseconds:Te,headers:ve.join(`
`),text:await Xl(q)})}),F=D=>s`
    <${f} key=${D.name} label=${D.name} hint=${D.description} value=${k(D)}
      options=${D.schema.type==="boolean"?Ql:void 0}
      onValue=${me=>i({...r,[`${D.in} ${D.name}`]:me})} />
  `,Fe=e.map((D,me)=>[String(me),`${D.method} ${D.path}`]);return s`
    <${Se} onSubmit=${W.run} failure=${W.error}>
      ${Fe.length>1&&s`<${f} label="Request" class="mono" options=${Fe} value=${o} onValue=${n} />`}
      ${w.length>0&&s`<div class="field-grid four">${w.map(F)}</div>`}
      ${O.length>0&&s`<details open=${O.length<=4}>
        <summary>Query parameters (${O.length})</summary>
        <div class="field-grid four">${O.map(F)}</div>
      </details>`}
      ${h!==void 0&&s`<${f} label="Body" class="mono" rows=${6} dir="ltr" spellcheck=${!1} value=${h} onValue=${c} />`}
      <${Ca} operation=${e[Number(o)]} schemas=${t} />
      <${et} what="curl command" text=${Yl(m,T,h)} />
      <${G} error=${W.error} />
      <div class="actions">
        <${C} type="submit" kind=${m==="DELETE"?"danger":"primary"} busy=${W.busy}>Send<//>
        ${m!=="GET"&&s`<span class="hint">This is a real request, made in your name.</span>`}
      </div>
      ${l&&s`<${Zl} answer=${l} />`}
    <//>
  `}var Ea,Jl,Ql,Oa,Yl,Zl,Aa=_(()=>{j();z();b();Dt();R();ne();L();J();Ta();A();te();Ea=1e5,Jl=["num_found","num_returned","pages","next","previous","location"],Ql=[["",""],["true","true"],["false","false"]],Oa=e=>`'${e.replaceAll("'","'\\''")}'`,Yl=(e,t,o)=>["curl",e!=="GET"&&`-X ${e}`,Oa(Ne+t),V.value.user&&'-H "Authorization: Token $TERMVAULT_TOKEN"',o&&`--json ${Oa(o.replace(/\n\s*/g," "))}`].filter(Boolean).join(" ");Zl=({answer:{status:e,milliseconds:t,headers:o,text:n}})=>s`
  <p role="status"><${x} tone=${e<400?"good":"bad"}>Status ${e}<//> <span class="muted">in ${t} ms</span></p>
  ${(o||n)&&s`<pre class="reply" tabindex="0" role="group" aria-label="Reply">${[o,n].filter(Boolean).join(`

`)}</pre>`}
`});var Na={};oe(Na,{default:()=>Pa});function ou(e){let t=new Map;for(let[o,n]of Object.entries(e.paths))for(let[r,i]of Object.entries(n)){let a=`${i.summary} ${i["x-template"]}`;t.set(a,[...t.get(a)??[],{...i,path:o,method:r.toUpperCase()}])}return[...t.values()]}function nu({operations:e,shown:t,schemas:o}){let[{method:n,path:r,summary:i}]=e,a=t===`${n} ${r}`,c=[...new Set(e.map(l=>l.method))];return s`
    <li>
      <a class="operation" href="#${we({route:!a&&`${n} ${r}`})}" aria-expanded=${a}>
        <span class="methods">${c.map(l=>s`<${x} tone=${tu[l]}>${l}<//>`)}</span>
        <code>${r}</code>
        <span class="muted">${i}</span>
      </a>
      ${a&&s`<div class="card-body"><${Ra} operations=${e} schemas=${o} /></div>`}
    </li>
  `}function ru(e,t){let o=(t.get("q")??"").toLowerCase().split(/\s+/),n=({method:i,path:a,summary:c})=>`${i} ${a} ${c}`.toLowerCase(),r=ou(e).filter(i=>i.some(a=>o.every(c=>n(a).includes(c))));return r.length?e.tags.map(({name:i})=>{let a=r.filter(([c])=>c.tags.includes(i));return a.length>0&&s`
      <${v} key=${i} title=${eu[i]??i} note=${Y(a.length,"route")} flush>
        <ul class="operations">
          ${a.map(c=>s`<${nu} key=${c[0].method+c[0].path} operations=${c} shown=${t.get("route")} schemas=${e.components.schemas} />`)}
        </ul>
      <//>
    `}):s`<${S} title="No route matches">Try a word of its path, such as mappings.<//>`}function Pa({query:e}){let t=Z("/openapi.json"),o=s`
    <a class="button" href="${Ne}/graphql/">GraphQL schema</a>
    <a class="button" href="${Ne}/openapi.json">OpenAPI document</a>
  `;return s`
    <${H} title="API reference" lead=${t.data?.info.description} actions=${o}>
      <${Et} label="Find a route" query=${e} />
      ${E(t,n=>ru(n,e))}
    <//>
  `}var eu,tu,Ia=_(()=>{z();X();b();R();ee();Q();Ot();A();te();Aa();eu={owners:"Organizations and users",repos:"Sources, collections and versions",concepts:"Concepts",mappings:"Mappings",collections:"References",imports:"Imports",exports:"Exports",graphql:"GraphQL",fhir:"FHIR",console:"The server"},tu={GET:"info",POST:"good",PUT:"warn",PATCH:"warn",DELETE:"bad"}});var Da={};oe(Da,{default:()=>Ma});function su({path:e,reference:t,onDone:o,onClose:n}){let r=N(async()=>{await P("DELETE",e,{body:{ids:[t.id]}}),pe("Removed the reference"),o(),n()});return s`
    <${ut} title="Remove this reference?" confirm="Remove" danger action=${r} onClose=${n}>
      <p><${B}>${t.expression}<//></p>
      <p>What it brought in leaves the collection's working copy. The source and earlier versions stay as they are.</p>
      <${G} error=${r.error} />
    <//>
  `}function Ma({place:e,query:t}){let o=`${e.base}references/`,n=se(y(o,{verbose:!0},t)),r=[{title:"Reference",kind:"main",cell:({expression:a,translation:c})=>s`${c&&s`<p><bdi>${c}</bdi></p>`}<${B}>${a}<//>`},{title:"Effect",kind:"tight",cell:({include:a,last_resolved_at:c})=>a?c?s`<${x} tone="good">Includes<//>`:s`<${x} tone="warn">Finds nothing<//>`:s`<${x}>Excludes<//>`},!e.version&&_e(e.repo)&&{title:"Actions",kind:"end",cell:a=>s`<${Ct} kind="small" key=${a.id}
        dialog=${c=>s`<${su} path=${o} reference=${a} onDone=${n.reload} onClose=${c} />`}>Remove<//>`}],i=pt(t)?s`<${S} title="No reference matches" />`:s`<${mt} place=${e} />`;return s`
    <${De} place=${e} tab="references">
      <${Et} label="Search references" query=${t} />
      <div class="card"><${lt} load=${n} columns=${r} noun="reference" empty=${i} /></div>
    <//>
  `}var La=_(()=>{z();b();R();ne();L();Tt();$o();Le();Ot();Ve();A();Be();te()});var Ua={};oe(Ua,{default:()=>Fa});function cu(e){let{user:t,orgs:o}=V.value,n=new Map(o.map(r=>[r.url,r.name]));return t&&n.set(t.url,`${t.username} (you)`),e&&/^\/(orgs|users)\/[\w.@-]+\/$/.test(e)&&!n.has(e)&&n.set(e,e.split("/")[2]),n}function Fa({params:e,query:t,place:o}){let[n,r]=[o?.repo,o?.kind??e.kind],i=t.get("owner"),a=cu(i),c={owner:i&&a.has(i)?i:[...a.keys()][0],id:n?.short_code??"",name:n?.name??"",full_name:n?.full_name??"",description:n?.description??"",type:n?.source_type??n?.collection_type??Ba[r][0],public_access:n?.public_access??"View",default_locale:n?.default_locale??"en",supported_locales:n?.supported_locales.join(", ")??"en",custom_validation_schema:n?.custom_validation_schema??"None",autoid_concept_mnemonic:n?.autoid_concept_mnemonic??"",canonical_url:n?.canonical_url??"",website:n?.website??""},l=({owner:d,type:$,...u})=>({method:n?"PUT":"POST",path:n?.url??`${d}${r}s/`,body:{...u,[`${r}_type`]:$,full_name:u.full_name||u.name||void 0,supported_locales:u.supported_locales.split(/[,;\s]+/).filter(Boolean),autoid_concept_mnemonic:u.autoid_concept_mnemonic||null,canonical_url:u.canonical_url.trim()||null}}),p=d=>{pe(n?"Saved the settings":`Created the ${r}`),o?.reload(),Ie(d.url)},m=d=>s`
    <${v} title="Basics">
      <div class="field-grid">
        <${f} label="Name" ...${d("name")} />
        <${f} label="ID" hint=${cn} readOnly=${!!n} ...${d("id")} />
        ${!n&&s`<${f} label="Owner" options=${[...a]} ...${d("owner")} />`}
        <${f} label="Access" options=${Object.entries(st)} ...${d("public_access")} />
        <${f} label="Full name" optional ...${d("full_name")} />
        <${f} label="Type" list="types" ...${d("type")} />
      </div>
      <${ge} id="types" values=${Ba[r]} />
      <${f} label="Description" optional rows=${3} ...${d("description")} />
    <//>
    <${v} title="Content">
      <div class="field-grid">
        <${f} label="Default language" hint="A code such as en, fr or ar." ...${d("default_locale")} />
        <${f} label="All languages" hint="Codes with commas between them." ...${d("supported_locales")} />
        <${f} label="Validation" options=${iu} ...${d("custom_validation_schema")} />
        ${r==="source"&&s`<${f} label="A new concept's code" options=${au} ...${d("autoid_concept_mnemonic")} />`}
        <${f} label="Canonical URL" optional type="url" hint="The name that FHIR systems know it by." ...${d("canonical_url")} />
        <${f} label="Website" optional type="url" ...${d("website")} />
      </div>
    <//>
  `;return s`
    <${H} title=${n?"Settings":`New ${r}`} trail=${o?at(o):[{title:`${qe(r)}s`,href:`/${r}s/`}]}>
      <${ln} initial=${c} extras=${n?.extras} request=${l} onSaved=${p} show=${m}
        confirm=${n?"Save":`Create ${r}`} back=${n?.url??`/${r}s/`} />
    <//>
  `}var Ba,iu,au,ja=_(()=>{X();b();ee();ne();J();Q();Le();yr();Ve();Ba={source:["Dictionary","Interface Terminology","Indicator Registry","Code System","External"],collection:["Dictionary","Value Set","Subset"]},iu=[["None","Standard rules"],["OpenMRS","OpenMRS rules"]],au=[["","Typed by the editor"],["sequential","The next number"],["uuid","A UUID"]]});var Ha={};oe(Ha,{default:()=>Va});function Va({query:e}){let t=s`<a class="button primary" href="#/imports/">Import a file</a>`,o=s`<${S} icon="source" title="There are no concepts yet" action=${t} />`;return s`
    <${H} title="Search" lead="Concepts in every source that you may read."><${Yo} query=${e} empty=${o} /><//>
  `}var Wa=_(()=>{b();Xo();Q();A()});var Ga={};oe(Ga,{default:()=>za});function za({query:e}){wt("Sign in");let{values:t,bind:o}=Vt({way:"password",username:"",password:"",token:""}),n=N(async()=>{t.way==="password"?await ss(t.username.trim(),t.password):await Rn(t.token.trim()),Ie(e.get("next")??"/")});return s`
    <div class="wrap page-body">
      <div class="card card-body sign-in">
        <${Se} onSubmit=${n.run} failure=${n.error}>
          <div><h1>Sign in</h1><p class="lead">To edit, import, and read private dictionaries.</p></div>
          <${Lo} label="Sign in with" options=${[["password","Password"],["token","API token"]]} ...${o("way")} />
          <${G} error=${n.error} />
          ${t.way==="password"?s`
                <${f} key="username" label="Username" autocomplete="username" autocapitalize="none" ...${o("username")} />
                <${f} key="password" label="Password" type="password" autocomplete="current-password" ...${o("password")} />
              `:s`<${f} key="token" label="Token" type="password" ...${o("token")}
                hint="A new server prints its administrator's token when it first starts." />`}
          <${C} type="submit" kind="primary" busy=${n.busy}>Sign in<//>
          <p class="hint">No account yet? This server's administrator can make you one.</p>
        <//>
      </div>
    </div>
  `}var qa=_(()=>{b();R();ee();ne();J();Q();A()});function Ka({place:{repo:e,versions:t,reload:o},onClose:n}){let r=t[0]?.id.replace(/\d+$/,m=>String(Number(m)+1).padStart(m.length,"0")),{values:i,bind:a}=Vt({id:r===t[0]?.id?r?"":"v1.0":r,description:""}),[c,l]=g(!0),p=N(async()=>{let m=i.id.trim();await P("POST",`${e.url}versions/`,{body:{...i,id:m,released:c}}),pe(`${c?"Released":"Saved"} ${m}`),o(),n()});return s`
    <${ut} title="Release a version" confirm=${c?"Release":"Save as draft"} action=${p} onClose=${n}>
      <p>A version freezes the content as it is now. Later edits never change it.</p>
      <${Bo} error=${p.error} values=${i} />
      <${f} label="Version ID" ...${a("id",p.error)} />
      <${f} label="Release notes" optional rows=${3} ...${a("description",p.error)} />
      <${Me} label="Mark as released" hint="The newest released version is the one that other systems get as latest."
        checked=${c} onValue=${l} />
    <//>
  `}function Ja({repo:e,version:t}){return s`
    <${xr} repo=${e} version=${t} format="zip" text="Export" label="Export ${t}" />
    <${xr} repo=${e} version=${t} format="csv" text="CSV" label="CSV of ${t}" />
    <${xr} repo=${e} version=${t} format="xlsx" text="Excel" label="Excel workbook of ${t}" />
  `}function xr({repo:e,version:t,format:o,text:n,label:r}){let i=N(()=>Ei(e,t,o));return s`
    <${C} kind="small" icon="download" busy=${i.busy} onClick=${i.run} aria-label=${r}>${n}<//>
    ${i.error&&s`<p class="problem" role="alert">${i.error.message}</p>`}
  `}var Qa=_(()=>{j();z();Yn();b();R();Tt();J();Ve()});var Xa={};oe(Xa,{default:()=>Ya});function Ya({place:e}){let{repo:t,versions:o}=e,[n,r]=[!!V.value.user,rt(t.owner_url)],i=N(async l=>{await P("PUT",je(t.url,l),{body:{released:!0}}),pe(`Released ${l}`),e.reload()}),a=[{title:"Version",kind:"main",cell:({id:l,description:p})=>s`<a href="#${je(t.url,l)}">${l}</a>${p&&s`<p class="muted prose"><bdi>${p}</bdi></p>`}`},{title:"Status",kind:"tight",cell:({released:l,retired:p})=>p?s`<${x} tone="warn">Retired<//>`:l?s`<${x} tone="good">Released<//>`:s`<${x}>Draft<//>`},{title:"Made",kind:"tight",cell:({created_on:l,created_by:p})=>s`<${ye} at=${l} /> by ${p}`},n&&{title:"Actions",kind:"end",cell:({id:l,released:p,retired:m})=>s`<div class="actions" key=${l}>
        ${r&&!p&&!m&&s`<${C} kind="small" aria-label="Release ${l}" onClick=${()=>i.run(l)}>Release<//>`}
        ${l!==o.at(-1)?.id&&s`<a class="button small" aria-label="Changelog of ${l}" href="#${je(`${t.url}versions/`,l)}">Changelog</a>`}
        <${Ja} repo=${t} version=${l} />
      </div>`}],c=s`
    ${!n&&o.length>0&&s`<a href=${Ft()}>Sign in for changelogs and exports</a>`}
    ${n&&o.length>0&&s`<a class="button" href="#${t.url}versions/HEAD/">Changes since ${o[0].id}</a>`}
    ${r&&s`<${Ct} kind="primary" icon="tag"
      dialog=${l=>s`<${Ka} place=${e} onClose=${l} />`}>Release a version<//>`}
  `;return s`
    <${De} place=${e} tab="versions">
      <${G} error=${i.error} />
      <${v} title="Versions" note="Edits go to the working copy (HEAD). A version never changes." actions=${c} flush>
        ${o.length?s`<${We} columns=${a} rows=${o} />`:s`<${S} icon="tag" title="No versions yet">Release one to give other systems something stable to subscribe to.<//>`}
      <//>
    <//>
  `}var Za=_(()=>{z();b();R();ee();ne();L();Tt();J();Q();Qa();Le();Ve();A();Be();te()});Ro();j();b();R();ee();ne();yt();Ve();A();Le();Bn();var lu=Sr({"./screens/account.js":()=>Promise.resolve().then(()=>(vs(),bs)),"./screens/changelog.js":()=>Promise.resolve().then(()=>(Cs(),Ss)),"./screens/concept-form.js":()=>Promise.resolve().then(()=>(qs(),Gs)),"./screens/concept-history.js":()=>Promise.resolve().then(()=>(oi(),ti)),"./screens/concept.js":()=>Promise.resolve().then(()=>(ai(),ii)),"./screens/concepts.js":()=>Promise.resolve().then(()=>(di(),mi)),"./screens/directory.js":()=>Promise.resolve().then(()=>(_i(),hi)),"./screens/hierarchy.js":()=>Promise.resolve().then(()=>(vi(),bi)),"./screens/home.js":()=>Promise.resolve().then(()=>(Si(),ki)),"./screens/import-task.js":()=>Promise.resolve().then(()=>(zi(),Wi)),"./screens/import.js":()=>Promise.resolve().then(()=>(aa(),ia)),"./screens/mappings.js":()=>Promise.resolve().then(()=>(ua(),la)),"./screens/org-form.js":()=>Promise.resolve().then(()=>($a(),da)),"./screens/overview.js":()=>Promise.resolve().then(()=>(ga(),_a)),"./screens/owner.js":()=>Promise.resolve().then(()=>(wa(),va)),"./screens/reference.js":()=>Promise.resolve().then(()=>(Ia(),Na)),"./screens/references.js":()=>Promise.resolve().then(()=>(La(),Da)),"./screens/repo-form.js":()=>Promise.resolve().then(()=>(ja(),Ua)),"./screens/search.js":()=>Promise.resolve().then(()=>(Wa(),Ha)),"./screens/sign-in.js":()=>Promise.resolve().then(()=>(qa(),Ga)),"./screens/versions.js":()=>Promise.resolve().then(()=>(Za(),Xa))});function uu({route:e,...t}){let[o]=Kr(reportError),{data:n,error:r}=Oe(he(()=>lu(`./screens/${e.screen}.js`),[e]));return o||r?s`<${In} page error=${o??r} retry=${()=>location.reload()} />`:n?s`<${n.default} ...${t} />`:s`<${oo} page />`}function pu(){let{path:e,query:t}=Ye($e),{user:o}=Ye(V),n=Ho(e);if(!n)return s`<${ps} />`;let{route:r,params:i}=n;if(r.needsUser&&!o)return s`<${us} />`;let a=l=>s`<${uu} key=${e} route=${r} params=${i} query=${t} place=${l} />`;if(!i.repo)return a(void 0);let c=i.version==="HEAD"?"":i.version??"";return s`<${hs} key=${i.repo+c} url=${i.repo} version=${c} show=${a} />`}await On();Br(s`<${ls}><${pu} /><//>`,document.body);
